// Draws the charts that could not be drawn when the page was written.
document.querySelectorAll("script.chart-data").forEach((data) => {
  vegaEmbed(data.parentElement, JSON.parse(data.textContent), { renderer: "svg", ast: true, actions: false });
});
