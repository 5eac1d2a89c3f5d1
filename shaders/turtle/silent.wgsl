// The output of the passes that only find the turtle's state.

import package::turtle::commands::Command;
import package::turtle::state::State;

fn output(before: State, now: State, command: Command, value: f32, index: u32, depth: u32) {}
