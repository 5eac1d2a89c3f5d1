// What a symbol is to brackets and to context.

const VISIBLE = 0u;
const OPENS = 1u;
const CLOSES = 2u;
const IGNORED = 3u;
