use leptos::prelude::*;

#[derive(Clone, Copy)]
pub struct AddressingState;

impl AddressingState {
    pub fn new() -> Self {
        Self
    }
}

pub fn addressing_view() -> AnyView {
    ().into_any()
}
