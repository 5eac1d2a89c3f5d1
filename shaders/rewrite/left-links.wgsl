// The half of links.wgsl that serves rules which look only to the left.

alias State = u32;

var<storage, read_write> links: array<u32>;

fn no_change() -> State { return 0u; }
fn first_state() -> State { return 0u; }
fn begin(chunk: u32) {}
fn compose(a: State, b: State) -> State { return select(b, a, b == 0u); }
fn opening(state: State, index: u32) -> State { return state; }

fn advance(last: State, index: u32, symbol: u32, depth: u32) -> State {
  if EMIT { links[2u * index + 2u] = last; }
  return select(last, index + 1u, kind_of(symbol) == 0u);
}
