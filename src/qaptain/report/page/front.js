// Ties a front's chart to the layout and its table. Names only ever become text nodes.
// A point has a table and a CSV file, and perhaps the marks or the signals that redraw the layout.
// The points are listed in the data, unless the kind's own script works them out with pointAt.
(async () => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const pointAt = (position) => window.pointAt?.(data, position) ?? data.points[position];
  const draw = async (id) =>
    (await vegaEmbed(byId(id), data[id], { renderer: "svg", actions: false })).view;
  if (data.costs[0].length <= 3) {
    const margins = data.costs[0].length === 3 ? 160 : 70;
    data.front.width = Math.min(data.front.width, byId("front").clientWidth - margins);
  }
  let current = data.rows.indexOf(data.chosen);
  const { marks } = pointAt(current);
  if (marks) data.layout.datasets = structuredClone(marks);
  const front = await draw("front");
  const layout = data.layout && (await draw("layout"));

  function show(position) {
    current = position;
    const [row, point] = [data.rows[current], pointAt(current)];
    byId("chosen").textContent =
      `Point ${(row + 1).toLocaleString("en")}` + (row === data.knee ? ", the knee" : "");
    byId("previous").disabled = current === 0;
    byId("next").disabled = current === data.rows.length - 1;
    document.querySelectorAll(".cards dt + dd").forEach((card, m) => {
      card.textContent = data.costs[current][m];
    });
    const lines = byId("table").querySelector("tbody").rows;
    point.table.forEach((cells, i) => {
      cells.forEach((text, j) => (lines[i].cells[j].textContent = text));
    });
    front.signal("chosen", row).runAsync();
    for (const [name, value] of Object.entries(point.signals ?? {})) layout?.signal(name, value);
    for (const [layer, values] of Object.entries(point.marks ?? {})) {
      layout.data(layer, structuredClone(values));
    }
    layout?.runAsync();
    const detail = point.assignment ?? current;
    byId("what-if")?.dispatchEvent(new CustomEvent("choose", { detail }));
  }

  function download() {
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([pointAt(current).csv], { type: "text/csv" }));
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
  show(current);
})();
