//! The bus plan: part of the project, checked, and compared with its scans.

use baudwerk::device::{BusPlan, Coupler, Node, NodeKind, Presence, Remark};
use baudwerk::job::Find;

use super::node_form::NodeForm;
use crate::language::words;
use crate::prelude::*;
use crate::project::ProjectState;
use crate::scan::ScanState;
use crate::ui::{alert, button, cell, empty, named_button, note, table};

#[derive(Clone, Copy)]
pub struct StoredPlan {
    project: ProjectState,
    pub nodes: Memo<BusPlan>,
    refusal: RwSignal<Option<Remark>>,
}

impl StoredPlan {
    pub fn new() -> Self {
        let project = expect_context::<ProjectState>();
        let nodes = Memo::new(move || project.work.read().bus_plan.clone());
        Self { project, nodes, refusal: RwSignal::new(None) }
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
        self.project.edit(&|project| project.bus_plan.clone_from(&nodes));
        self.refusal.set(refusal);
    }
}

pub fn bus_plan(plan: StoredPlan, form: NodeForm) -> AnyView {
    let finds = expect_context::<ScanState>().finds;
    let rows = Memo::new(move || {
        let project = plan.project.work.read();
        let row =
            |node: &Node| (node.clone(), project.presence(node).map(|(presence, _)| presence));
        Vec::from_iter(project.bus_plan.nodes().iter().map(row))
    });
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
        {alert(Signal::derive(move || plan.refusal.read().as_ref().map(words)))}
        <section class="stack" aria-label=tr!("Planned nodes", "Geplante Teilnehmer")>
            <div class="stack" role="status">{warnings}</div>
            {live(move || node_table(plan, form, &rows.read()))}
            {live(unplanned)}
        </section>
        <p class="hint">{tr!(
            "The limits are 32 nodes a segment and 69 on the bus. Enter the master and repeaters too: they count. A repeater also loads the next segment.",
            "Erlaubt sind 32 Teilnehmer je Segment und 69 am Bus. Auch Master und Repeater eintragen: Sie zählen mit. Ein Repeater belastet auch das nächste Segment.",
        )}</p>
    }
    .into_any()
}

fn node_table(plan: StoredPlan, form: NodeForm, rows: &[(Node, Option<Presence>)]) -> AnyView {
    if rows.is_empty() {
        let text = tr!(
            "List the devices that belong on this bus. The plan is checked as you go, and compared with the last scan.",
            "Die Geräte dieses Busses eintragen. Der Plan wird laufend geprüft und mit der letzten Suche verglichen.",
        );
        return empty(text);
    }
    let row = |(node, presence): &(Node, Option<Presence>)| {
        let scanned = match *presence {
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
        tr!("Settings", "Einstellungen"),
        tr!("Last scan", "Letzte Suche"),
        tr!("Change", "Bearbeiten"),
    ];
    table(headings, rows.iter().map(row).collect())
}

fn actions(plan: StoredPlan, form: NodeForm, node: &Node) -> AnyView {
    let action = |verb: String, removes: bool| {
        let own = node.clone();
        // A removed node stays in the form, from where one click puts it back.
        named_button(verb, node.name(), move || {
            form.show(&own, !removes);
            if removes {
                plan.remove(&own);
            }
        })
    };
    view! { <td class="node-actions">{action(tr!("Edit", "Bearbeiten"), false)}{action(tr!("Remove", "Entfernen"), true)}</td> }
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
    let add =
        button(tr!("Add unit {unit}", "Teilnehmer {unit} aufnehmen"), "", move || match Node::new(
            &short_name,
            kind,
            unit,
            1,
            setup,
        ) {
            Ok(node) => drop(plan.put(node, None)),
            Err(fault) => plan.refusal.set(Some(fault.into())),
        });
    view! { <div class="note info row"><p class="grow">{text}</p>{add}</div> }.into_any()
}
