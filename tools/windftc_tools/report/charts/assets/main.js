// Draws each stack into the element that has its name, and has the tables' links jump in time.

async function drawCharts() {
  Bokeh.logger.set_level("warn");
  const bytes = await inflate(document.getElementById("samples").textContent);
  const layouts = JSON.parse(document.getElementById("layouts").textContent);
  const stacks = {};
  for (const node of document.querySelectorAll(".charts")) {
    stacks[node.id] = new Stack(node, layouts[node.id], bytes);
    await stacks[node.id].mount();
  }
  for (const link of document.querySelectorAll("a[data-from]")) {
    link.onclick = () => stacks.time.jump(Number(link.dataset.from), Number(link.dataset.to));
  }
}

drawCharts().then(
  () => (document.body.dataset.charts = "drawn"),
  (error) => {
    const text = `The plots could not be drawn: ${error}. They need a browser of 2023 or later.`;
    document.getElementById("time").prepend(element("p", { className: "verdict" }, text));
    throw error;
  },
);
