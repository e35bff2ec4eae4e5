//! Images with their fields marked, and handshakes as arrows between the PLC, the CP and the line.

use baudwerk::device::Remark;
use baudwerk::device::cp040::{Explained, Mark, Rebuilt, Side};
use baudwerk::line::{Direction, Record};
use baudwerk::protocol::dissect;
use baudwerk::text::{hex, visible};

use crate::language::{self, words};
use crate::prelude::*;
use crate::ui::{marked, note};

pub fn fields(bytes: &[u8], marks: &[Mark]) -> AnyView {
    let field = |mark: &Mark| {
        let words = [words(&mark.name), words(&mark.meaning)];
        marked(&bytes[mark.range.clone()], None, mark.role, words)
    };
    view! { <ol class="telegram">{Vec::from_iter(marks.iter().map(field))}</ol> }.into_any()
}

pub fn notes(tone: &'static str, remarks: &[Remark]) -> Vec<AnyView> {
    remarks.iter().map(|remark| note(tone, words(remark))).collect()
}

/// The names above the rails.
pub fn heads(with_line: bool) -> AnyView {
    let line = with_line.then(|| view! { <b>{tr!("Partner", "Partner")}</b> });
    view! { <p class="cp-heads" aria-hidden="true"><b>{tr!("PLC", "SPS")}</b><b>"CP 040"</b>{line}</p> }.into_any()
}

/// A whole handshake between the PLC and the CP.
pub fn sequence(steps: &[Explained]) -> AnyView {
    let steps = Vec::from_iter(steps.iter().map(|step| image_step(step, Vec::new())));
    view! {
        <section class="card cp-sequence" aria-label=tr!("Handshake", "Handshake")>
            {heads(false)}
            <ol>{steps}</ol>
        </section>
    }
    .into_any()
}

/// An image that only acknowledges or commands is drawn as its byte 0.
pub fn image_step(step: &Explained, mut below: Vec<AnyView>) -> AnyView {
    let (bytes, title) = (&step.image.bytes, words(&step.title));
    let (class, spoken) = match step.image.side {
        Side::Plc => ("cp-arrow right", tr!("PLC to CP: ", "SPS an CP: ")),
        Side::Cp => ("cp-arrow left", tr!("CP to PLC: ", "CP an SPS: ")),
    };
    below.splice(
        0..0,
        step.has_data
            .then(|| fields(bytes, &step.marks))
            .into_iter()
            .chain(notes("problem", &step.faults)),
    );
    let first = if step.has_data { String::new() } else { hex(&bytes[..1]) };
    arrow("backplane", class, [spoken, first, title], below)
}

pub fn line_step(record: &Record) -> AnyView {
    let (class, spoken) = match record.direction() {
        Some(Direction::Sent) => ("cp-arrow left", tr!("Partner to CP: ", "Partner an CP: ")),
        Some(Direction::Received) => ("cp-arrow right", tr!("CP to partner: ", "CP an Partner: ")),
        None => ("cp-remark", String::new()),
    };
    let summary = dissect(record, language::current()).summary;
    let bytes = view! { <code class="cp-wire">{hex(&record.bytes)}</code> }.into_any();
    arrow("line", class, [spoken, String::new(), summary], vec![bytes])
}

fn arrow(
    lane: &'static str,
    class: &'static str,
    [spoken, code, title]: [String; 3],
    below: Vec<AnyView>,
) -> AnyView {
    view! {
        <li class=lane>
            <div>
                <p class=class><span class="visually-hidden">{spoken}</span><code>{code}</code>" "{title}</p>
                {below}
            </div>
        </li>
    }
    .into_any()
}

/// A telegram that has been put together from its images.
pub fn rebuilt(telegram: &Rebuilt) -> AnyView {
    let (data, length) = (&telegram.parcel.data, telegram.length);
    let count = data.len();
    let mut title = match telegram.side {
        Side::Plc => tr!("Handed to the CP: ", "An den CP übergeben: "),
        Side::Cp => tr!("Received by the PLC: ", "Von der SPS empfangen: "),
    };
    title += &match (telegram.is_whole, count) {
        (true, 1) => tr!("1 byte", "1 Byte"),
        (true, _) => tr!("{count} bytes", "{count} Bytes"),
        _ => tr!(
            "{count} of {length} bytes, not reliable",
            "{count} von {length} Bytes, nicht verlässlich"
        ),
    };
    title.extend(
        telegram.parcel.offset.map(|offset| tr!(", at offset {offset}", ", ab Offset {offset}")),
    );
    let error = telegram.error().map(|error| words(&error));
    let tone = if telegram.is_whole && error.is_none() {
        "note good cp-rebuilt"
    } else {
        "note problem cp-rebuilt"
    };
    view! {
        <div class=tone>
            <b>{title}" "</b>
            <code>{hex(data)}" "</code>
            <code>{visible(data)}" "</code>
            <p>{error}</p>
        </div>
    }
    .into_any()
}
