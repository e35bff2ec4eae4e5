use baudwerk::line::{Protocol, Record};
use baudwerk::protocol::{Field, FieldRole, dissect};
use baudwerk::text::{hex, visible};

use crate::language;
use crate::prelude::*;

/// A telegram's bytes, with each field named and explained beneath its own.
pub fn telegram(record: &Record) -> AnyView {
    let field = |field: Field| {
        let bytes = &record.bytes[field.range];
        let characters = (record.protocol == Protocol::ModbusAscii).then(|| visible(bytes));
        marked(bytes, characters, field.role, [field.name, field.value])
    };
    let fields = dissect(record, language::current()).fields;
    view! { <ol class="telegram">{fields.into_iter().map(field).collect_view()}</ol> }.into_any()
}

/// One field, as an item of an `<ol class="telegram">`.
pub fn marked(
    bytes: &[u8],
    characters: Option<String>,
    role: FieldRole,
    [name, meaning]: [String; 2],
) -> AnyView {
    view! {
        <li class=role_class(role)>
            <code class="bytes">{hex(bytes)}</code>
            {characters.map(|text| view! { <code class="characters">{text}</code> })}
            <span class="name">{name}</span>
            <span class="meaning">{meaning}</span>
        </li>
    }
    .into_any()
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
