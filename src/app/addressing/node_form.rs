//! The form that adds a node to the bus plan, or changes one.

use baudwerk::device::{Node, NodeKind};
use baudwerk::line::{Baud, CharacterFrame, LineSettings};
use baudwerk::protocol::modbus::{Mode, Setup, Unit};
use baudwerk::text::{InputError, parse_number};
use leptos::ev::SubmitEvent;

use super::bus_plan::StoredPlan;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, button, focus_soon, mode_options};

#[derive(Clone, Copy)]
pub struct NodeForm {
    name: Field<String>,
    kind: Field<NodeKind>,
    unit: Field<u8>,
    segment: Field<u8>,
    baud: Field<Baud>,
    frame: Field<CharacterFrame>,
    mode: Field<Mode>,
    /// The node that saving replaces.
    edited: RwSignal<Option<Node>>,
}

impl NodeForm {
    pub fn new() -> Self {
        Self {
            name: Field::new("", |text| match text.trim().chars().count() {
                ..=Node::MAX_NAME => Ok(text.trim().to_owned()),
                _ => Err(InputError::TooMany(Node::MAX_NAME)),
            }),
            kind: Field::parsed("b730"),
            unit: Field::new("1", |text| parse_number(text, 1..=u8::MAX)),
            segment: Field::new("1", |text| parse_number(text, 1..=Node::MAX_SEGMENT)),
            baud: Field::parsed("9600"),
            frame: Field::parsed("8N1"),
            mode: Field::parsed("rtu"),
            edited: RwSignal::new(None),
        }
    }

    /// Fills in the form from `node`. With `replaces`, saving takes that node's place.
    pub fn show(self, node: &Node, replaces: bool) {
        self.name.set(node.name());
        self.kind.set(node.kind().key());
        node.unit().into_iter().for_each(|unit| self.unit.set(unit));
        self.segment.set(node.segment());
        self.baud.set(node.setup().line.baud);
        self.frame.set(node.setup().line.frame);
        self.mode.set(node.setup().mode.key());
        self.edited.set(replaces.then(|| node.clone()));
        focus_soon(".node-form input");
    }

    /// A node without a name is called after its kind.
    fn node(self) -> Option<Node> {
        let kind = self.kind.get()?;
        let name = Some(self.name.get()?).filter(|name| !name.is_empty());
        let unit = if kind.has_address() { Unit(self.unit.get()?) } else { Unit::BROADCAST };
        let setup =
            Setup::new(LineSettings::new(self.baud.get()?, self.frame.get()?), self.mode.get()?);
        Node::new(&name.unwrap_or_else(|| words(&kind)), kind, unit, self.segment.get()?, setup)
            .ok()
    }

    fn submit(self, plan: StoredPlan) {
        let Some(node) = self.node() else {
            return focus_soon(".node-form [aria-invalid=true]");
        };
        let unit = node.unit();
        if plan.put(node, self.edited.get().as_ref()) {
            self.finish();
            let next = unit.and_then(|unit| plan.nodes.read().next_free(unit));
            next.into_iter().for_each(|unit| self.unit.set(unit));
        }
    }

    fn finish(self) {
        self.edited.set(None);
        self.name.set("");
        focus_soon(".node-form input");
    }

    pub fn view(self, plan: StoredPlan) -> AnyView {
        let kinds = NodeKind::ALL.iter().map(|kind| (kind.key(), words(kind)));
        let frames = CharacterFrame::ALL.iter().map(|frame| (frame, frame.to_string()));
        let is_editing = move || self.edited.read().is_some();
        let on_submit = move |event: SubmitEvent| {
            event.prevent_default();
            self.submit(plan);
        };
        let cancel = move || {
            button(tr!("Discard changes", "Änderung verwerfen"), "", move || self.finish())
        };
        view! {
            <form class="row top node-form" on:submit=on_submit>
                {self.name.labelled(tr!("Node name", "Name")).width("full").text_box()}
                {self.kind.labelled(tr!("Kind", "Art")).width("wide").select(kinds)}
                <fieldset disabled=move || self.kind.get().is_some_and(|kind| !kind.has_address())>
                    {self.unit.labelled(tr!("Node number", "Teilnehmer-Nr.")).text_box()}
                </fieldset>
                {self.segment.labelled("Segment".into()).width("narrow").text_box()}
                <div class="row top">
                    {self.baud.labelled(tr!("Planned rate", "Soll-Baudrate")).text_box()}
                    {self.frame.labelled(tr!("Planned frame", "Soll-Format")).select(frames)}
                    {self.mode.labelled(tr!("Planned mode", "Soll-Modus")).select(mode_options())}
                    <button type="submit" class="primary">
                        {live(move || if is_editing() { tr!("Save node", "Übernehmen") } else { tr!("Add node", "Hinzufügen") })}
                    </button>
                    {live(move || is_editing().then(cancel))}
                </div>
            </form>
        }
        .into_any()
    }
}
