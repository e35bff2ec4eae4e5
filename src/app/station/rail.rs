//! The station as it looks: a rail of terminals, or boxes on an IP-Link ring.

use baudwerk::device::station::{Head, Module, Station};

use crate::language::words;
use crate::prelude::*;

/// A module's position as the address list has it.
pub fn by_position(position: usize) -> String {
    (position + 1).to_string()
}

/// A module as a Coupler Box's blink codes count it, which leave out the Box itself.
pub fn by_extension(position: usize) -> String {
    match position {
        0 => "Box".into(),
        _ => position.to_string(),
    }
}

/// `marked` is a place among the modules, from 0. Pressing a module marks it.
pub fn rail(
    station: &Station,
    place: fn(usize) -> String,
    marked: Signal<Option<usize>>,
    on_press: Option<Callback<usize>>,
) -> AnyView {
    let is_rail = station.head == Head::Bk7300;
    let module = |(position, module): (usize, &Module)| {
        let kind = match (module.register_sets() > 0, module.directions()) {
            (_, (true, true)) => "both",
            (false, (true, _)) => "digital-in",
            (false, _) => "digital-out",
            (true, (true, _)) => "analog-in",
            (true, _) => "analog-out",
        };
        let name = format!("{}{}", module.name(), if module.is_inferred() { " ?" } else { "" });
        let place = place(position);
        let face = view! { <span class="place">{place}</span><span class="type">{name}</span> };
        let is_marked = move || marked.get() == Some(position);
        let body = match on_press {
            Some(on_press) => view! {
                <button type="button" class="face" title=words(module) aria-pressed=move || is_marked().to_string() on:click=move |_| on_press.run(position)>
                    {face}
                </button>
            }
            .into_any(),
            None => view! { <div class="face">{face}</div> }.into_any(),
        };
        view! { <li class=format!("module {kind}") class:marked=is_marked>{body}</li> }
    };
    let fixed = |class: &'static str, name: &'static str| {
        is_rail.then(|| view! { <li class=class><div class="face"><span class="type">{name}</span></div></li> })
    };
    let class = match station.head {
        Head::Bk7300 => "modules rail",
        Head::CouplerBox => "modules ring",
        _ => "modules",
    };
    view! {
        <ol class=class tabindex="0" aria-label=tr!("Modules in order", "Module der Reihe nach")>
            {fixed("module coupler", "BK7300")}
            {station.modules().iter().enumerate().map(module).collect_view()}
            {fixed("module end", "KL9010")}
        </ol>
    }
    .into_any()
}
