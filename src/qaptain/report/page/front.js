// Ties a front's chart to the plan and its table. Names only ever become text nodes.
(async () => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const draw = async (id) =>
    (await vegaEmbed(byId(id), data[id], { renderer: "svg", actions: false })).view;
  const objectives = data.points[0].costs.length;
  if (objectives <= 3) {
    const margins = objectives === 3 ? 160 : 70;
    data.front.width = Math.min(data.front.width, byId("front").clientWidth - margins);
  }
  const front = await draw("front");
  let current;

  async function show(row) {
    const position = data.points.findIndex((point) => point.row === row);
    if (position < 0) return;
    current = position;
    const point = data.points[current];
    byId("chosen").textContent =
      `Point ${(row + 1).toLocaleString("en")}` + (row === data.knee ? ", the knee" : "");
    byId("previous").disabled = current === 0;
    byId("next").disabled = current === data.points.length - 1;
    document.querySelectorAll(".cards dt + dd").forEach((card, m) => {
      card.textContent = point.costs[m];
    });
    const lines = byId("table").querySelector("tbody").rows;
    point.table.forEach((cells, i) => {
      cells.forEach((text, j) => (lines[i].cells[j].textContent = text));
    });
    front.signal("chosen", row).runAsync();
    for (const [layer, marks] of Object.entries(point.marks)) {
      layout.data(layer, structuredClone(marks));
    }
    await layout.runAsync();
  }

  function download() {
    const point = data.points[current];
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([point.csv], { type: "text/csv" }));
    link.download = `layout-${point.row + 1}.csv`;
    link.click();
  }

  data.layout.datasets = structuredClone(data.points.find(({ row }) => row === data.chosen).marks);
  const layout = await draw("layout");
  front.addEventListener("click", (_, item) => show(item?.datum?.point));
  byId("previous").onclick = () => show(data.points[current - 1].row);
  byId("next").onclick = () => show(data.points[current + 1].row);
  byId("download").onclick = download;
  show(data.chosen);
})();
