use leptos::prelude::*;

#[derive(Clone, Copy)]
pub struct ScanState;

impl ScanState {
    pub fn new() -> Self {
        Self
    }
}

pub fn scan_view() -> AnyView {
    ().into_any()
}
