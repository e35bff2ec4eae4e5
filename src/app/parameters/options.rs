//! Many small fields as one link key, `zvz:100,duplex:full`, which names only what is not default.

use crate::link::Router;
use crate::prelude::*;

/// A field's key, its default and its text.
pub type LinkOption = (&'static str, String, RwSignal<String>);

/// The text for the link, kept in step with `options` in both directions.
pub fn joined(options: Vec<LinkOption>) -> RwSignal<String> {
    let router = expect_context::<Router>();
    let (link, options) = (RwSignal::new(String::new()), StoredValue::new(options));
    let compose = move || {
        let options = options.read_value();
        let changed = options.iter().filter(|(_, default, text)| *text.read() != *default);
        Vec::from_iter(changed.map(|(key, _, text)| format!("{key}:{}", text.get()))).join(",")
    };
    effect(move || {
        let given = link.get();
        if given != untrack(compose) {
            let unknown = fill(&options.read_value(), &given);
            router.ignored.write().extend(unknown);
        }
    });
    effect(move || link.set(compose()));
    link
}

/// Returns the pairs whose keys are unknown.
fn fill(options: &[LinkOption], given: &str) -> Vec<String> {
    options.iter().for_each(|(_, default, text)| text.set(default.clone()));
    let is_unknown = |pair: &&str| {
        let (key, value) = pair.split_once(':').unwrap_or((pair, ""));
        let option = options.iter().find(|option| option.0 == key);
        option.map(|(.., text)| text.set(value.to_owned())).is_none()
    };
    given.split(',').filter(|pair| !pair.is_empty()).filter(is_unknown).map(String::from).collect()
}
