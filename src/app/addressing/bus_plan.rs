//! The bus plan: kept in the browser, checked, and compared with the last scan.

use baudwerk::device::{BusPlan, Coupler, Node, NodeKind, Presence, Remark};
use baudwerk::job::Find;
use leptos::prelude::*;

use super::node_form::NodeForm;
use crate::language::words;
use crate::scan::ScanState;
use crate::storage;
use crate::ui::{alert, button, cell, note, table};

const KEY: &str = "bus_plan";
/// Where a stored plan that this release cannot read is kept from being overwritten.
const UNREAD_KEY: &str = "bus_plan.unread";

#[derive(Clone, Copy)]
pub struct StoredPlan {
    pub nodes: RwSignal<BusPlan>,
    unread: RwSignal<Option<Remark>>,
    refusal: RwSignal<Option<Remark>>,
    is_unsaved: RwSignal<bool>,
}

impl StoredPlan {
    pub fn load() -> Self {
        let (nodes, unread, refusal, is_unsaved) = Default::default();
        let plan = Self { nodes, unread, refusal, is_unsaved };
        plan.read_storage();
        // Another tab has saved. Without this, our next change would undo its work.
        window_event_listener_untyped("storage", move |_| plan.read_storage());
        plan
    }

    fn read_storage(self) {
        let Some(text) = storage::load(KEY) else { return };
        match text.parse() {
            Ok(nodes) => self.nodes.set(nodes),
            Err(fault) => {
                storage::save(UNREAD_KEY, &text);
                self.unread.set(Some(fault));
            }
        }
    }

    /// Adds `node`, in place of `old` if there is one. Returns whether there was room.
    pub fn put(self, node: Node, old: Option<&Node>) -> bool {
        let mut nodes = self.nodes.get_untracked();
        old.into_iter().for_each(|old| nodes.remove(old));
        let refusal = nodes.add(node).err();
        self.save(nodes, refusal.clone());
        refusal.is_none()
    }

    fn remove(self, node: &Node) {
        let mut nodes = self.nodes.get_untracked();
        nodes.remove(node);
        self.save(nodes, None);
    }

    fn save(self, nodes: BusPlan, refusal: Option<Remark>) {
        let text = nodes.to_string();
        storage::save(KEY, &text);
        self.is_unsaved.set(storage::load(KEY) != Some(text));
        self.nodes.set(nodes);
        self.refusal.set(refusal);
    }

    fn trouble(self) -> Option<String> {
        let unread = self.unread.get().map(|fault| words(&fault)).map(|fault| {
            tr!(
                "The stored plan could not be read. {fault} It is kept in the browser's storage as baudwerk.{UNREAD_KEY}.",
                "Der gespeicherte Plan ist nicht lesbar. {fault} Er bleibt im Browserspeicher als baudwerk.{UNREAD_KEY} erhalten.",
            )
        });
        let unsaved = self.is_unsaved.get().then(|| {
            tr!(
                "The browser refuses to store the plan, so it ends with this tab.",
                "Der Browser verweigert das Speichern; der Plan endet mit diesem Tab.",
            )
        });
        self.refusal.get().map(|refusal| words(&refusal)).or(unsaved).or(unread)
    }
}

pub fn bus_plan(plan: StoredPlan, form: NodeForm) -> AnyView {
    let finds = expect_context::<ScanState>().finds;
    let warnings = move || {
        let warnings = plan.nodes.read().warnings();
        warnings.iter().map(|warning| note("warning", words(warning))).collect_view()
    };
    let unplanned = move || {
        let (nodes, finds) = (plan.nodes.read(), finds.read());
        let strangers = finds.iter().filter(|find| !nodes.has(find.unit));
        strangers.map(|find| stranger(plan, find.clone())).collect_view()
    };
    view! {
        {form.view(plan)}
        {alert(Signal::derive(move || plan.trouble()))}
        <section class="stack" aria-label=tr!("Planned nodes", "Geplante Teilnehmer")>
            <div class="stack" role="status">{warnings}</div>
            {move || node_table(plan, form, &finds.read())}
            {unplanned}
        </section>
        <p class="hint">{tr!(
            "The limits are 32 nodes a segment and 69 on the bus. Enter the master and repeaters too: they count. A repeater also loads the next segment.",
            "Erlaubt sind 32 Teilnehmer je Segment und 69 am Bus. Auch Master und Repeater eintragen: Sie zählen mit. Ein Repeater belastet auch das nächste Segment.",
        )}</p>
    }
    .into_any()
}

fn node_table(plan: StoredPlan, form: NodeForm, finds: &[Find]) -> AnyView {
    let nodes = plan.nodes.read();
    if nodes.nodes().is_empty() {
        let text = tr!(
            "List the devices that belong on this bus. The plan is checked as you go, and compared with the last scan.",
            "Die Geräte dieses Busses eintragen. Der Plan wird laufend geprüft und mit der letzten Suche verglichen.",
        );
        return view! { <p class="empty">{text}</p> }.into_any();
    }
    let found = Vec::from_iter(finds.iter().map(|find| (find.unit, find.setup)));
    let row = |node: &Node| {
        let scanned = match BusPlan::presence(node, &found).filter(|_| !found.is_empty()) {
            Some(Presence::Found) => cell("is-good", words(&Presence::Found)),
            Some(presence) => cell("is-problem", words(&presence)),
            None => cell("", "–"),
        };
        vec![
            cell("mono", node.unit().map_or("–".to_owned(), |unit| unit.to_string())),
            view! { <td class="node-name">{node.name().to_owned()}" "<span class="hint">{words(&node.kind())}" "</span></td> }.into_any(),
            cell("mono", node.segment()),
            cell("", node.setup()),
            scanned,
            actions(plan, form, node),
        ]
    };
    let headings = vec![
        tr!("No.", "Nr."),
        "Name".into(),
        "Segment".into(),
        tr!("Settings", "Einstellung"),
        tr!("Last scan", "Letzte Suche"),
        tr!("Change", "Ändern"),
    ];
    table(headings, nodes.nodes().iter().map(row).collect())
}

fn actions(plan: StoredPlan, form: NodeForm, node: &Node) -> AnyView {
    let action = |verb: String, removes: bool| {
        let (name, node) = (format!("{verb} {}", node.name()), node.clone());
        // A removed node stays in the form, from where one click puts it back.
        let on_click = move |_| {
            form.show(&node, !removes);
            if removes {
                plan.remove(&node);
            }
        };
        view! { <button type="button" class="quiet" aria-label=name on:click=on_click>{verb}</button> }
    };
    view! { <td class="node-actions">{action(tr!("Edit", "Ändern"), false)}{action(tr!("Remove", "Entfernen"), true)}</td> }
        .into_any()
}

fn stranger(plan: StoredPlan, find: Find) -> AnyView {
    let Find { unit, setup, name, .. } = find;
    let kind = name.as_deref().and_then(Coupler::named).map_or(NodeKind::Other, NodeKind::Coupler);
    let name = name.filter(|name| !name.trim().is_empty()).unwrap_or_else(|| words(&kind));
    let text = tr!(
        "Found, but not in the plan: unit {unit}, {name}, on {setup}.",
        "Gefunden, aber nicht im Plan: Teilnehmer {unit}, {name}, mit {setup}.",
    );
    let short_name: String = name.chars().take(Node::MAX_NAME).collect();
    let add = button(tr!("Add unit {unit}", "Nr. {unit} aufnehmen"), "", move || {
        match Node::new(&short_name, kind, unit, 1, setup) {
            Ok(node) => drop(plan.put(node, None)),
            Err(fault) => plan.refusal.set(Some(fault.into())),
        }
    });
    view! { <div class="note info row"><p class="grow">{text}</p>{add}</div> }.into_any()
}
