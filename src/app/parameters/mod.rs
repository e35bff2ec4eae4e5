use leptos::prelude::*;

#[derive(Clone, Copy)]
pub struct ParametersState;

impl ParametersState {
    pub fn new() -> Self {
        Self
    }
}

pub fn parameters_view() -> AnyView {
    ().into_any()
}
