//! Cards, notes and tables.

use crate::prelude::*;

pub fn card(title: String, body: AnyView) -> AnyView {
    view! { <div class="card"><h2>{title}</h2>{body}</div> }.into_any()
}

/// A card that can be found by its name.
pub fn area(title: String, body: AnyView) -> AnyView {
    let name = title.clone();
    view! { <section class="card" aria-label=name><h2>{title}</h2>{body}</section> }.into_any()
}

/// `tone` is `"info"`, `"good"`, `"warning"` or `"problem"`.
pub fn note(tone: &'static str, text: String) -> AnyView {
    view! { <p class=format!("note {tone}")>{text}</p> }.into_any()
}

pub fn hint(text: String) -> AnyView {
    view! { <p class="hint">{text}</p> }.into_any()
}

/// Stands where a list or a drawing will be, and says how to get one.
pub fn empty(text: String) -> AnyView {
    view! { <p class="empty">{text}</p> }.into_any()
}

/// News across the top of every view. `tone` is that of a [`note`].
pub fn banner(tone: &'static str, text: String, actions: Vec<AnyView>) -> AnyView {
    view! { <div class=format!("banner {tone}") role="alert"><p>{text}</p>{actions}</div> }
        .into_any()
}

/// The space keeps neighbouring figures apart in copied text.
pub fn cell(class: &'static str, text: impl ToString) -> AnyView {
    text_cell(class, text.to_string() + " ")
}

fn text_cell(class: &'static str, text: String) -> AnyView {
    view! { <td class=class>{text}</td> }.into_any()
}

pub fn table(headings: Vec<String>, rows: Vec<Vec<AnyView>>) -> AnyView {
    let heading = |text: String| view! { <th scope="col">{text}" "</th> };
    let row = |cells: Vec<AnyView>| view! { <tr>{cells}</tr> };
    view! {
        <table>
            <thead><tr>{headings.into_iter().map(heading).collect_view()}</tr></thead>
            <tbody>{rows.into_iter().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}
