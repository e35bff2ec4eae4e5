use std::sync::Arc;

use leptos::prelude::{AnyView, Effect, For, IntoAny, view};

/// A part of a view that is built again when what it reads changes.
pub fn live<V: IntoAny>(build: impl Fn() -> V + Send + 'static) -> AnyView {
    boxed_view(Box::new(move || build().into_any()))
}

/// A list in which each key's row is built once, and stays for as long as the key does.
pub fn keyed<V: IntoAny>(
    keys: impl Fn() -> Vec<u64> + Send + 'static,
    row: impl Fn(u64) -> V + Send + Sync + 'static,
) -> AnyView {
    boxed_list(Box::new(keys), Arc::new(move |key| row(key).into_any()))
}

/// Runs `act` now, and whenever what it reads changes.
pub fn effect(act: impl Fn() + 'static) {
    boxed_effect(Box::new(act));
}

fn boxed_view(build: Box<dyn Fn() -> AnyView + Send>) -> AnyView {
    build.into_any()
}

fn boxed_list(
    keys: Box<dyn Fn() -> Vec<u64> + Send>,
    row: Arc<dyn Fn(u64) -> AnyView + Send + Sync>,
) -> AnyView {
    view! { <For each=keys key=|key| *key children=move |key| row(key) /> }.into_any()
}

fn boxed_effect(act: Box<dyn Fn()>) {
    Effect::new(act);
}
