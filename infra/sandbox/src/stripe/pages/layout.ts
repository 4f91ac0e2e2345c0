import type { Response } from 'express';
import { escapeHtml } from '../../common/html.ts';

class Markup {
  constructor(readonly text: string) {}
}

export type { Markup };

type Part = Markup | string | number | false | null | undefined | Part[];

function render(part: Part): string {
  if (Array.isArray(part)) return part.map(render).join('');
  if (part instanceof Markup) return part.text;
  return part || part === 0 ? escapeHtml(String(part)) : '';
}

/** Escapes every value that is not itself made by this tag. */
export function html(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(strings.map((string, index) => string + render(parts[index])).join(''));
}

const STYLE = html`
*{box-sizing:border-box}
body{margin:0;background:#f4f5f9;color:#1b1f33;font:16px/1.5 system-ui,sans-serif;overflow-wrap:anywhere}
header{padding:.5rem 1rem;background:#fff1c9;color:#5c4300;font-size:.875rem;text-align:center}
main{display:flex;flex-wrap:wrap;gap:1rem 3rem;justify-content:center;align-items:flex-start;max-width:58rem;margin:0 auto;padding:clamp(1rem,5vw,4rem) 1rem}
section{flex:1 1 18rem;min-width:0;max-width:28rem}
.panel{padding:1.5rem;background:#fff;border-radius:12px;box-shadow:0 2px 12px #1b1f331a}
h1{margin:.5rem 0 0;font-size:1.125rem;font-weight:600}
.total{margin:0 0 1rem;font-size:2.25rem;font-weight:650}
table{width:100%;border-collapse:collapse}
td{padding:.6rem 0;border-top:1px solid #d9dce8;vertical-align:top}
td+td{padding-left:1rem;text-align:right;white-space:nowrap}
label{display:block;margin:0 0 1rem;font-weight:500}
label.choice{display:flex;gap:.6rem;align-items:center;min-height:2rem;margin-bottom:.5rem;font-weight:400}
.choice input{flex:none;width:1.15rem;height:1.15rem;margin:0;accent-color:#4b43d6}
input,select,button{width:100%;font:inherit}
input,select{padding:.6rem .75rem;border:1px solid #858ba3;border-radius:8px;background:#fff;font-weight:400}
fieldset{min-width:0;margin:0 0 .5rem;padding:0;border:0}legend{padding:0;font-weight:500}
button{margin-top:.75rem;padding:.75rem;border:0;border-radius:8px;background:#4b43d6;color:#fff;font-weight:600;cursor:pointer}
button.quiet{background:#e8e9f3;color:#1b1f33}
a{color:#4b43d6}small,details{color:#555b73;font-size:.875rem}details{margin-top:1rem}
[role=alert]{margin:0 0 1rem;padding:.75rem;border-radius:8px;background:#fde8e8;color:#971b1b}
form:has([value=bank_debit]:checked) .card{display:none}`;

export function sendPage(response: Response, title: string, content: Markup, status = 200): void {
  const page = html`<!doctype html><html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width,initial-scale=1"><link rel="icon" href="data:,"><title>${title}</title><style>${STYLE}</style></head>
<body><header>Simulated Stripe. No money moves. Do not enter real details.</header><main>${content}</main></body></html>`;
  response.status(status).set('Cache-Control', 'no-store').type('html').send(page.text);
}

/** A page with one panel. */
export function sendPanel(response: Response, title: string, content: Markup, status = 200): void {
  sendPage(response, title, html`<section class="panel"><h1>${title}</h1>${content}</section>`, status);
}
