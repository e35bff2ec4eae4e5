//! Reply rules. They answer in the worker, and only once the user has started them.

use baudwerk::terminal::{Command, Notation, Rule};
use baudwerk::text::hex;
use leptos::ev::SubmitEvent;

use super::TerminalState;
use crate::language::words;
use crate::prelude::*;
use crate::ui::{Field, alert, named_button};

const MAX_RULES: usize = 32;

#[derive(Clone, Copy)]
pub struct Rules {
    list: RwSignal<Vec<Rule>>,
    pattern: Field<()>,
    reply: Field<()>,
    problem: RwSignal<Option<fn() -> String>>,
}

impl Rules {
    pub fn new() -> Self {
        let (pattern, reply) = (Field::unchecked(""), Field::unchecked(""));
        Self { list: RwSignal::default(), pattern, reply, problem: RwSignal::new(None) }
    }
}

pub fn rules_panel(state: TerminalState) -> AnyView {
    let TerminalState { rules, session, form, .. } = state;
    let pattern = move || Some(form.recipe()?.read(&rules.pattern.text.read()));
    let reply = move || Some(form.recipe()?.compose(&rules.reply.text.read()));
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        let (Some(Ok(pattern)), Some(Ok(reply))) = (pattern(), reply()) else { return };
        rules.problem.set(None);
        if reply.is_empty() {
            rules.problem.set(Some(|| tr!("Enter the reply.", "Bitte die Antwort eingeben.")));
        } else if rules.list.read().len() >= MAX_RULES {
            rules.problem.set(Some(|| {
                tr!("There is room for {MAX_RULES} rules.", "Es ist Platz für {MAX_RULES} Regeln.")
            }));
        } else {
            change(state, &|list| list.push(Rule::new(pattern.clone(), reply.clone())));
        }
    };
    let replying = Memo::new(move || session.activity.get().replying);
    let toggle = move |_| match (replying.get(), rules.list.get()) {
        (true, _) => session.tell(Command::SetRules(Vec::new())),
        (false, list) if list.is_empty() => {
            rules.problem.set(Some(|| tr!("Add a rule first.", "Zuerst eine Regel hinzufügen.")))
        }
        (false, list) => _ = session.ask(Some(Command::SetRules(list))),
    };
    let toggle_label = move || match replying.get() {
        true => tr!("End replying", "Antworten beenden"),
        false => tr!("Start replying", "Antworten starten"),
    };
    let pattern_mistake = Signal::derive(move || pattern()?.err().map(|mistake| words(&mistake)));
    let reply_mistake = Signal::derive(move || reply()?.err().map(|mistake| words(&mistake)));
    let rows = move || {
        Vec::from_iter(
            rules.list.read().iter().enumerate().map(|(place, rule)| row(place, rule, state)),
        )
    };
    view! {
        <form class="row top" on:submit=on_submit>
            {rules.pattern.labelled(tr!("On this pattern", "Bei diesem Muster")).width("full").also(pattern_mistake).text_box()}
            {rules.reply.labelled(tr!("Reply with", "Antworten mit")).width("full").also(reply_mistake).text_box()}
            <button type="submit">{tr!("Add rule", "Hinzufügen")}</button>
        </form>
        {alert(Signal::derive(move || rules.problem.get().map(|words| words())))}
        <ul class="item-list">{live(rows)}</ul>
        <div class="row">
            <button type="button" on:click=toggle>{live(toggle_label)}</button>
            <p class="hint grow">
                {tr!(
                    "Type both like a message. The first rule whose pattern lies in a whole telegram answers it; an empty pattern fits all.",
                    "Beides wie eine Nachricht eingeben. Es antwortet die erste Regel, deren Muster in einem vollständigen Telegramm vorkommt; ein leeres Muster passt immer.",
                )}
            </p>
        </div>
    }
    .into_any()
}

fn change(TerminalState { rules, session, .. }: TerminalState, change: &dyn Fn(&mut Vec<Rule>)) {
    rules.list.update(change);
    if session.activity.get_untracked().replying {
        session.tell(Command::SetRules(rules.list.get_untracked()));
    }
}

fn row(place: usize, rule: &Rule, state: TerminalState) -> AnyView {
    let encoding = state.form.encoding.get().unwrap_or_default();
    let show = |bytes: &[u8]| match state.form.input.get() {
        _ if bytes.is_empty() => tr!("(anything)", "(alles)"),
        Some(Notation::Hex) => hex(bytes),
        _ => encoding.show(bytes),
    };
    let number = place + 1;
    let remove = move || change(state, &|list| drop(list.remove(place)));
    view! {
        <li>
            <code class="grow">{format!("{number}. {} → {}", show(&rule.pattern), show(&rule.reply))}</code>
            {named_button(tr!("Remove", "Entfernen"), &tr!("rule {number}", "Regel {number}"), remove)}
        </li>
    }
    .into_any()
}
