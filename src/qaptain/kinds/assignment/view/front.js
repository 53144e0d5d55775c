// Ties a front's chart to the layout and its table. Names only ever become text nodes.
(async () => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const draw = async (id) =>
    (await vegaEmbed(byId(id), data[id], { renderer: "svg", actions: false })).view;
  if (data.costs[0].length <= 3) {
    const margins = data.costs[0].length === 3 ? 160 : 70;
    data.front.width = Math.min(data.front.width, byId("front").clientWidth - margins);
  }
  const front = await draw("front");
  const layout = data.layout && (await draw("layout"));
  let current;

  // The table's rows, with the names as shown or as a spreadsheet needs them.
  const rows = ([facilities, locations]) =>
    data.places[current].map((place, i) => {
      const site = data.sites[place];
      const from = data.start ? [data.start[i] === site ? "" : locations[data.start[i]]] : [];
      return [facilities[i], locations[site], ...from];
    });

  function show(position) {
    current = position;
    const row = data.rows[current];
    byId("chosen").textContent =
      `Point ${(row + 1).toLocaleString("en")}` + (row === data.knee ? ", the knee" : "");
    byId("previous").disabled = current === 0;
    byId("next").disabled = current === data.rows.length - 1;
    document.querySelectorAll(".cards dt + dd").forEach((card, m) => {
      card.textContent = data.costs[current][m];
    });
    const lines = byId("table").querySelector("tbody").rows;
    rows(data.names).forEach((cells, i) => {
      cells.forEach((text, j) => (lines[i].cells[j].textContent = text));
    });
    front.signal("chosen", row).runAsync();
    if (layout) layout.signal("at", data.places[current]).runAsync();
    const detail = data.places[current].map((place) => data.sites[place]);
    byId("what-if")?.dispatchEvent(new CustomEvent("choose", { detail }));
  }

  function download() {
    const header = ["facility", "location", ...(data.start ? ["moves from"] : [])];
    const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
    const lines = [header, ...rows(data.csvNames)].map((cells) => cells.map(quoted).join(","));
    const link = document.createElement("a");
    const content = new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], { type: "text/csv" });
    link.href = URL.createObjectURL(content);
    link.download = `layout-${data.rows[current] + 1}.csv`;
    link.click();
  }

  front.addEventListener("click", (_, item) => {
    const position = data.rows.indexOf(item?.datum?.point);
    if (position >= 0) show(position);
  });
  byId("previous").onclick = () => show(current - 1);
  byId("next").onclick = () => show(current + 1);
  byId("download").onclick = download;
  show(data.rows.indexOf(data.chosen));
})();
