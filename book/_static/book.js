// A tap opens a figure at its full size, which a phone needs.
document.addEventListener("DOMContentLoaded", () => {
  for (const image of document.querySelectorAll("article img:not(a img, [src^='data:'])")) {
    const link = Object.assign(document.createElement("a"), { href: image.src });
    image.replaceWith(link);
    link.append(image);
  }
});

// A link to a claim opens its details.
function openTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  for (let fold = target?.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
}
document.addEventListener("DOMContentLoaded", openTarget);
addEventListener("hashchange", openTarget);

// On a phone the page's contents open over the text, and the theme leaves them there after a choice.
document.addEventListener("click", ({ target }) => {
  if (target.closest("a[href^='#']")) target.closest("dialog")?.close();
}, { capture: true });

// Filters the ledger's claims. The choice lives in the address, so that it can be linked to.
document.addEventListener("DOMContentLoaded", () => {
  const form = document.getElementById("ledger-filter");
  if (!form) return;
  const claims = [...document.querySelectorAll(".claim")];

  function apply() {
    const chosen = [...new FormData(form)].filter(([, value]) => value !== "");
    for (const claim of claims) {
      claim.hidden = chosen.some(([facet, value]) => claim.dataset[facet] !== value);
    }
    for (const section of new Set(claims.map((claim) => claim.closest("section")))) {
      section.hidden = !section.querySelector(".claim:not([hidden])");
    }
    const shown = claims.filter((claim) => !claim.hidden).length;
    form.querySelector("output").value = `${shown} of ${claims.length} claims`;
  }

  const wanted = new URLSearchParams(location.search);
  for (const menu of form.querySelectorAll("select")) menu.value = wanted.get(menu.name) ?? "";
  form.addEventListener("change", () => {
    apply();
    history.replaceState(null, "", `?${new URLSearchParams(new FormData(form))}`);
  });
  apply();
});
