// Ties a front's chart to the layout and its table. Names only ever become text nodes.
// A point has a table and a CSV file, and perhaps the marks or the signals that redraw the layout.
// The points are listed in the data, unless the kind's own script works them out with pointAt.
(async () => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("data").textContent);
  const pointAt = (position) => window.pointAt?.(data, position) ?? data.points[position];
  const draw = async (id) =>
    (await vegaEmbed(byId(id), data[id], { renderer: "svg", ast: true, actions: false })).view;
  if (data.costs[0].length <= 3) {
    const margins = data.costs[0].length === 3 ? 160 : 70;
    data.front.width = Math.min(data.front.width, byId("front").clientWidth - margins);
  }
  // The address keeps the chosen point through a reload.
  const asked = data.rows.indexOf(location.hash.match(/^#point-(\d+)$/)?.[1] - 1);
  let current = asked < 0 ? data.rows.indexOf(data.chosen) : asked;
  const { marks } = pointAt(current);
  if (marks) data.layout.datasets = { ...data.layout.datasets, ...structuredClone(marks) };
  const front = await draw("front");
  const layout = data.layout && (await draw("layout"));

  function show(position) {
    current = position;
    const [row, point] = [data.rows[current], pointAt(current)];
    byId("chosen").textContent =
      `Point ${(row + 1).toLocaleString("en")}` + (row === data.knee ? `, ${data.kneeWords}` : "");
    byId("previous").disabled = current === 0;
    byId("next").disabled = current === data.rows.length - 1;
    front.signal("chosen", row).runAsync();
    for (const [name, value] of Object.entries(point.signals ?? {})) layout?.signal(name, value);
    for (const [layer, values] of Object.entries(point.marks ?? {})) {
      layout.data(layer, structuredClone(values));
    }
    layout?.runAsync().then(() => dispatchEvent(new Event("layoutshown")));
    const detail = point.seating ?? current;
    if (byId("what-if")) byId("what-if").dispatchEvent(new CustomEvent("choose", { detail }));
    else list(point, row === data.chosen);
  }

  // An editor does this and more. Without one, all else about a layout is hidden for other points.
  function list(point, written) {
    document.body.classList.toggle("elsewhere", !written);
    document.querySelectorAll("#costs dt + dd").forEach((card, m) => {
      card.textContent = data.costs[current][m];
    });
    const [body, headings] = [byId("table").querySelector("tbody"), byId("table").querySelectorAll("th")];
    body.replaceChildren();
    for (const cells of point.table) {
      const line = body.insertRow();
      headings.forEach(({ className }, j) => Object.assign(line.insertCell(), { className, textContent: cells[j] }));
    }
    dispatchEvent(new Event("layoutshown"));
  }

  function turnTo(position) {
    location.replace(`#point-${data.rows[position] + 1}`);
    frameElement?.dispatchEvent(new CustomEvent("point", { detail: data.rows[position] }));
    show(position);
  }

  function download() {
    if (document.body.matches(".edited")) return document.querySelector("[name=save]").click();
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([pointAt(current).csv], { type: "text/csv" }));
    link.download = `layout-${data.rows[current] + 1}.csv`;
    link.click();
  }

  front.addEventListener("click", (_, item) => {
    const position = data.rows.indexOf(item?.datum?.point);
    if (position >= 0) turnTo(position);
  });
  byId("previous").onclick = () => turnTo(current - 1);
  byId("next").onclick = () => turnTo(current + 1);
  byId("download").onclick = download;
  show(current);
})();
