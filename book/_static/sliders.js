// Draws each chart of repro.site.sliders as wide as the page, with its control and caption above it.
for (const figure of document.querySelectorAll(".slider")) {
  const spec = JSON.parse(figure.dataset.chart);
  const { captions, buttons, span } = spec.usermeta;
  const { bind, value } = spec.params[0];
  // The page's own text wraps on a phone and follows dark mode, where Vega's does neither.
  delete spec.params[0].bind;
  delete spec.title;

  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const { min, max, step } = span;
  const input = make("input", { type: "range", min, max, step, value, ariaLabel: bind.name });
  const back = make("button", { type: "button", textContent: "Back" });
  const next = make("button", { type: "button", textContent: "Next" });
  const [controls, caption, chart] = [make("div"), make("output"), make("div")];
  controls.className = "controls";
  controls.append(...(buttons ? [back, next, input] : [input]));
  figure.append(controls, caption, chart);

  let drawn, width;
  function show() {
    const position = Math.round((input.valueAsNumber - min) / step);
    caption.value = input.ariaValueText = captions[position];
    back.ariaDisabled = position === 0;
    next.ariaDisabled = position === captions.length - 1;
    drawn?.then(({ view }) => view.signal("control", input.valueAsNumber).runAsync());
  }
  input.addEventListener("input", show);
  back.addEventListener("click", () => show(input.stepDown()));
  next.addEventListener("click", () => show(input.stepUp()));

  new ResizeObserver(() => {
    if (!figure.clientWidth || figure.clientWidth === width) return;
    width = figure.clientWidth;
    for (const panel of spec.vconcat ?? [spec]) panel.width = width;
    const narrow = width < 500;
    spec.config.legend.columns = narrow ? 2 : 0;
    spec.config.axisXDiscrete.labelAngle = narrow ? -45 : 0;
    drawn?.then(({ finalize }) => finalize());
    drawn = vegaEmbed(chart, spec, { actions: false, renderer: "svg" });
    show();
  }).observe(figure);
}
