// Builds a point's table and CSV from its places when it is shown, which keeps the page small.
window.pointAt = (data, position) => {
  const assignment = data.places[position].map((place) => data.sites[place]);
  // The table's rows, with the names as shown or as a spreadsheet needs them.
  const rows = ([facilities, locations]) =>
    assignment.map((site, i) => {
      const from = data.start ? [data.start[i] === site ? "" : locations[data.start[i]]] : [];
      return [facilities[i], locations[site], ...from];
    });
  const header = ["facility", "location", ...(data.start ? ["moves from"] : [])];
  const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
  const lines = [header, ...rows(data.csvNames)].map((cells) => cells.map(quoted).join(","));
  const csv = `\ufeff${lines.join("\r\n")}\r\n`;
  return { assignment, csv, table: rows(data.names), signals: { at: data.places[position] } };
};
