// Takes the place of Sphinx's search, under its file's name. repro.site.search writes the index.
const Search = (() => {
  const MOST_HITS = 60, CONTEXT = 110;
  const NUMBERED = /^(table|figure|theorem|lemma|proposition|corollary|algorithm|example|equation|exercise) \d/i;
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const wanted = () => (new URLSearchParams(location.search).get("q") ?? "").replace(/["“”]/g, "").trim();

  // A word may go on, so "window" finds "windows". A number may not: 7 is not in 17 or 70.
  function pattern(phrase) {
    const source = phrase
      .replace(/(\d),(?=\d{3})/g, "$1")
      .replace(/[.*+?^${}()|[\]\\]/g, "\\$&")
      .replace(/(\d)(?=\d)/g, "$1,?")
      .replace(/(?<=[a-z])i[sz](?=e|at|ing)/gi, "i[sz]")
      .replace(/['’]/g, "['’]")
      .replace(/[\s-]+/g, "[\\s\\-−–]+");
    const start = /^\d/.test(phrase) ? "(?<!\\d[.,]?)" : /^\p{L}/u.test(phrase) ? "(?<!\\p{L})" : "";
    const endsWhole = /(?<![.\d])\d+$/.test(phrase);
    const end = !endsWhole ? "" : NUMBERED.test(phrase) ? "(?!\\.?\\d)" : "(?!,?\\d)";
    return new RegExp(start + source + end, "giu");
  }

  // The whole phrase is best. Failing that all its words will do, unless it names a numbered item.
  function patternsFor(query) {
    const words = query.split(/\s+/);
    const whole = [pattern(query)];
    return words.length > 1 && !NUMBERED.test(query) ? [whole, words.map(pattern)] : [whole];
  }

  const count = (text, regex) => text.match(regex)?.length ?? 0;

  function score(passage, query, regexes) {
    const heading = passage.heading ?? "";
    if (passage.shows?.includes(query.toLowerCase().replace(/[\s-]+/g, " "))) return 1000;
    if (!regexes.every((regex) => count(`${heading} ${passage.text}`, regex))) return 0;
    const inHeading = regexes.every((regex) => count(heading, regex));
    const mentions = Math.min(10, ...regexes.map((regex) => count(passage.text, regex)));
    const isNotebook = passage.page.startsWith("notebooks/");
    return 1 + mentions + 15 * inHeading + 20 * isNotebook + 10 * !passage.claim;
  }

  // Wraps each match within an element in <mark>, and gives the marks.
  function mark(element, regexes) {
    const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    const any = new RegExp(regexes.map((regex) => regex.source).join("|"), "giu");
    for (const text of texts.filter((node) => !node.parentElement.closest(".math, svg, select"))) {
      for (const found of [...text.data.matchAll(any)].reverse()) {
        const range = new Range();
        range.setStart(text, found.index);
        range.setEnd(text, found.index + found[0].length);
        range.surroundContents(make("mark"));
      }
    }
    return [...element.querySelectorAll("mark")];
  }

  function hit({ passage, regexes }, query) {
    const { page, id, title, text } = passage;
    const heading = passage.heading ?? passage.claim;
    const link = make("a", {
      href: `${page}.html?${new URLSearchParams({ find: query })}#${id}`,
      textContent: heading === title ? title : `${title} › ${heading}`,
    });
    const at = Math.max(0, text.search(regexes[0]));
    const [from, to] = [Math.max(0, at - CONTEXT), at + 2 * CONTEXT];
    const excerpt = `${from ? "…" : ""}${text.slice(from, to)}${to < text.length ? "…" : ""}`;
    const item = make("li");
    item.append(link, make("p", { className: "context", textContent: excerpt }));
    mark(item, regexes);
    return item;
  }

  function answer(passages) {
    const query = wanted();
    const tiers = patternsFor(query);
    const hits = passages
      .flatMap((passage) => {
        const tier = tiers.findIndex((regexes) => score(passage, query, regexes));
        if (tier < 0) return [];
        return [{ passage, regexes: tiers[tier], score: score(passage, query, tiers[tier]) - 50 * tier }];
      })
      .sort((a, b) => b.score - a.score);
    const showing = hits.filter((found) => found.score === 1000);
    const others = hits.slice(showing.length);
    const results = document.getElementById("search-results");
    if (!hits.length) results.append(make("p", { textContent: `Nothing in the book matches “${query}”.` }));
    const more = others.length > MOST_HITS ? `: the best ${MOST_HITS} of ${others.length}` : "";
    for (const [title, group] of [
      [`Sections that show “${query}”`, showing],
      [`Passages that mention “${query}”${more}`, others.slice(0, MOST_HITS)],
    ]) {
      if (!group.length) continue;
      const list = make("ul", { className: "search" });
      list.append(...group.map((found) => hit(found, query)));
      results.append(make("h2", { textContent: title }), list);
    }
  }

  // On the page that a hit leads to: mark the words, and bring the first of them into view.
  function showMatches(query) {
    const section = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!section) return;
    let marks = [];
    for (const regexes of patternsFor(query)) if (!marks.length) marks = mark(section, regexes);
    const first = marks.find((found) => !found.closest("details:not([open])")) ?? marks[0];
    for (let fold = first?.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
    // Typesetting moves the text, so wait for it.
    Promise.resolve(window.MathJax?.startup?.promise).then(() => {
      section.scrollIntoView({ behavior: "instant" });
      if (first?.getBoundingClientRect().bottom > innerHeight) first.scrollIntoView({ behavior: "instant", block: "center" });
    });
  }

  addEventListener("load", () => {
    const query = new URLSearchParams(location.search).get("find")?.trim();
    if (query) showMatches(query);
    if (!document.querySelector(".bd-search-container") || !wanted()) return;
    for (const field of document.querySelectorAll("input[name=q]")) field.value = wanted();
    // A script, as a page that is opened from a disk may not fetch a file.
    document.head.append(make("script", { src: "_static/passages.js" }));
  });

  return { answer, setIndex() {} };
})();
