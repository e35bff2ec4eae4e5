use baudwerk::line::{Protocol, Record};
use baudwerk::protocol::{Field, FieldRole, dissect};
use baudwerk::text::{hex, visible};
use leptos::prelude::*;

use crate::language;

/// A telegram's bytes, with each field named and explained beneath its own.
pub fn telegram(record: &Record) -> AnyView {
    let field = |field: Field| {
        let bytes = &record.bytes[field.range];
        let characters = (record.protocol == Protocol::ModbusAscii).then(|| visible(bytes));
        view! {
            <li class=role_class(field.role)>
                <code class="bytes">{hex(bytes)}</code>
                {characters.map(|text| view! { <code class="characters">{text}</code> })}
                <span class="name">{field.name}</span>
                <span class="meaning">{field.value}</span>
            </li>
        }
    };
    let fields = dissect(record, language::current()).fields;
    view! { <ol class="telegram">{fields.into_iter().map(field).collect_view()}</ol> }.into_any()
}

fn role_class(role: FieldRole) -> &'static str {
    match role {
        FieldRole::Station => "role-station",
        FieldRole::Command => "role-command",
        FieldRole::Parameter => "role-parameter",
        FieldRole::Data => "role-data",
        FieldRole::Fault => "role-fault",
        _ => "role-framing",
    }
}
