// Builds a point's table and CSV from its places when it is shown, which keeps the page small.
window.pointAt = (data, position) => {
  const assignment = data.places[position].map((place) => data.sites[place]);
  const seats = data.seated && assignment.map((site, i) => data.places[position][i] - data.sites.indexOf(site));
  // The table's rows, with the names as shown or as a spreadsheet needs them.
  const rows = ([facilities, locations]) =>
    assignment.map((site, i) => {
      const from = data.start ? [data.start[i] === site ? "" : locations[data.start[i]]] : [];
      return [facilities[i], locations[site], ...(seats ? [`${seats[i] + 1}`] : []), ...from];
    });
  const header = ["facility", "location", ...(seats ? ["seat"] : []), ...(data.start ? ["moves from"] : [])];
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  const lines = [header, ...rows(data.csvNames)].map((cells) => cells.map(quoted).join(","));
  const csv = `\ufeff${lines.join("\r\n")}\r\n`;
  const signals = { at: data.places[position] };
  return { seating: { assignment, seats: seats || null }, csv, table: rows(data.names), signals };
};
