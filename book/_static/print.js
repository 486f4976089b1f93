// A printed page holds everything, whole: folds open, colours turn light, and what is wide shrinks.
{
  // In pixels: A4 or Letter, less the margins of print.css and the indent of a fold.
  const PAPER_WIDTH = 650;
  let closed = [], theme;

  addEventListener("beforeprint", () => {
    theme ??= document.documentElement.dataset.theme;
    document.documentElement.dataset.theme = "light";
    closed.push(...document.querySelectorAll("article details:not([open])"));
    for (const fold of closed) fold.open = true;
    const wide = [...document.querySelectorAll("article table, article div.math mjx-container")];
    for (const item of wide) item.classList.add("narrowest");
    const widths = wide.map((item) => item.scrollWidth);
    wide.forEach((item, at) => {
      item.classList.remove("narrowest");
      item.style.setProperty("--print-zoom", Math.min(1, PAPER_WIDTH / widths[at]));
    });
  });

  addEventListener("afterprint", () => {
    document.documentElement.dataset.theme = theme;
    for (const fold of closed) fold.open = false;
    [closed, theme] = [[], undefined];
  });
}
