//! Leptos's signals, effects and reactive views, each behind one boxed type.
//!
//! Leptos compiles its machinery anew for each type of value and each closure, which would
//! add about a tenth to the download. These behave as their namesakes do.

mod derived;
mod events;
mod live;
mod signal;
mod stored;
mod typed;

pub use derived::{Memo, Signal};
pub use events::OnAttribute;
pub use live::{effect, keyed, live};
pub use signal::RwSignal;
pub use stored::StoredValue;
