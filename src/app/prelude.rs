//! Leptos's prelude, with the lighter stand-ins of [`crate::reactive`] in place of its own.

pub use leptos::prelude::*;

pub use crate::reactive::{Memo, OnAttribute, RwSignal, Signal, StoredValue, effect, keyed, live};
