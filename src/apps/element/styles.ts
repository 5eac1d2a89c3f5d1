// The element's styles. It takes its font and its text's colour from the page, which can restyle each `part`.
export const STYLES = `
:host { display: flex; flex-direction: column; gap: 0.4em; min-width: 0; }
:host([hidden]), [hidden] { display: none !important; }
[part~=picture] { position: relative; flex: auto; min-height: 0; aspect-ratio: 4 / 3; overflow: hidden; }
[part~=picture][tabindex] { cursor: grab; }
[part~=picture]:focus { outline: 2px solid Highlight; outline-offset: 1px; }
svg { display: block; width: 400px; max-width: 100%; height: 0; }
canvas { position: absolute; inset: 0; width: 100%; height: 100%; }
[part~=message] {
  position: absolute; inset: auto 0 0; max-height: 100%; box-sizing: border-box; margin: 0; padding: 0.5em 0.8em; overflow: auto;
  background: #fff4f0; color: #8a2414; white-space: pre-wrap; overflow-wrap: anywhere; cursor: text; user-select: text;
}
[part~=reset] { position: absolute; top: 0.4em; right: 0.4em; }
[part~=controls] { display: grid; grid-template-columns: auto minmax(3em, 1fr) 4em; align-items: center; gap: 0 0.6em; }
[part~=controls]:empty { display: none; }
[part~=control] { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; align-items: center; min-height: 1.8em; }
input[type=range] { width: 100%; margin: 0; }
input[type=checkbox], select { justify-self: start; margin: 0; }
output { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
button, select { font: inherit; }
button { min-width: 4em; }
@media (pointer: coarse) { button, select, input[type=range], [part~=control] { min-height: 44px; } }
`;
