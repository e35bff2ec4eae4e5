use leptos::prelude::*;

#[derive(Clone, Copy)]
pub struct TerminalState;

impl TerminalState {
    pub fn new() -> Self {
        Self
    }
}

pub fn terminal_view() -> AnyView {
    ().into_any()
}
