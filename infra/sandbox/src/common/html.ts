export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const STYLE = `body{font:16px/1.5 system-ui,sans-serif;max-width:56rem;margin:2rem auto;padding:0 1rem}
table{border-collapse:collapse;width:100%}td,th{padding:.4rem;border-bottom:1px solid #ccc;text-align:left}
pre{white-space:pre-wrap}label{display:block;margin:.5rem 0}button{font:inherit;padding:.4rem 1rem}
iframe{width:100%;height:32rem;border:1px solid #ccc}`;

/** `body` must be escaped already. */
export function htmlPage(title: string, body: string): string {
  return `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1"><title>${escapeHtml(title)}</title>
<style>${STYLE}</style><main><h1>${escapeHtml(title)}</h1>${body}</main></html>`;
}
