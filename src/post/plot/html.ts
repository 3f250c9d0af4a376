// What the reports share.

const PAGE_STYLE = `
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1b1b; background: #fff; max-width: 1240px; margin: 0 auto; padding: 1rem 1.5rem 4rem; }
p { max-width: 52rem; }
h2 { margin-top: 2.5rem; border-bottom: 1px solid #ccc; }
.row { display: flex; flex-wrap: wrap; gap: 1rem 1.5rem; align-items: flex-start; margin: 1rem 0; }
.row svg { max-width: 100%; height: auto; zoom: 0.7; }
.table { overflow-x: auto; max-width: 100%; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 0.2rem 0.7rem; border-bottom: 1px solid #e3e3e3; text-align: right; vertical-align: top; }
th:first-child, .words th, .words td { text-align: left; }
tbody th { font-weight: normal; }`;

export function escapeText(text: string): string {
  return text.replace(/[&<>"']/g, (character: string): string => `&#${character.charCodeAt(0)};`);
}

/** Cells are HTML already. */
export function table(header: readonly string[], rows: readonly (readonly string[])[], className = ""): string {
  const head = header.map((name: string): string => `<th scope="col">${escapeText(name)}</th>`).join("");
  const body = rows.map(
    ([first, ...rest]: readonly string[]): string =>
      `<tr><th scope="row">${first}</th><td>${rest.join("</td><td>")}</td></tr>`,
  );
  return `<div class="table"><table class="${className}"><thead><tr>${head}</tr></thead><tbody>${body.join("\n")}</tbody></table></div>`;
}

/** `style` and `body` are CSS and HTML already. */
export function page(title: string, style: string, body: string): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeText(title)}</title>
<style>${PAGE_STYLE}${style}</style>
<h1>${escapeText(title)}</h1>
${body}
</html>
`;
}
