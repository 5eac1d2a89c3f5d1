// The symbols of the word of marks.

const OPENING_MARK = 0u;
const CLOSING_MARK = 1u;
const CORNER_MARK = 2u;
const STEP_MARK = 3u;
// The tone of a polygon outside the branch orders shown.
const HIDDEN = -0x1p100f;
