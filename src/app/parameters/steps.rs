//! A coupler's plan as steps to follow at the cabinet.

use baudwerk::device::{Coupler, Plan, Remark, Setting, Step, Switches};
use baudwerk::protocol::modbus::Unit;

use super::coupler::CouplerForm;
use super::unfinished;
use crate::addressing::{code, switch_picture};
use crate::language::words;
use crate::prelude::*;
use crate::ui::{area, button, note, switch};

pub type PlanMemo = Memo<Option<Result<Plan, Remark>>>;

pub fn steps(form: CouplerForm, coupler: Coupler, plan: PlanMemo) -> AnyView {
    let content = move || {
        let address = form.address.get().map(|unit| coupler.switches_for(unit));
        match (plan.get(), address) {
            (Some(Ok(plan)), Some(Ok(address))) => list(form, coupler, &plan, address),
            (Some(Err(fault)), _) | (_, Some(Err(fault))) => refusal(form, coupler, &fault),
            _ => unfinished(),
        }
    };
    let could_reset =
        Memo::new(move || matches!(form.plan(coupler, true), Some(Ok(plan)) if plan.resets()));
    let shortcut = move || could_reset.get().then(|| reset_choice(form));
    area(tr!("Steps", "Schritte"), view! { {live(shortcut)} {live(content)} }.into_any())
}

fn reset_choice(form: CouplerForm) -> AnyView {
    let label = tr!("Go by the factory settings", "Über die Werkseinstellung gehen");
    view! {
        <div class="note warning">
            {switch(label, form.may_reset.into(), move |on| form.may_reset.set(on))}
            <p>{tr!(
                "That way is shorter, but expect it to undo whatever was set with KS2000 as well.",
                "Dieser Weg ist kürzer, löscht aber voraussichtlich auch alles, was mit KS2000 eingestellt wurde.",
            )}</p>
        </div>
    }
    .into_any()
}

fn refusal(form: CouplerForm, coupler: Coupler, fault: &Remark) -> AnyView {
    let time = form.watchdog.get().flatten();
    let nearest = time.map(|time| coupler.nearest_watchdog(time)).filter(|&it| Some(it) != time);
    let offer = nearest.map(|nearest| {
        button(tr!("Use {nearest} ms", "{nearest} ms verwenden"), "", move || {
            form.watchdog.set(nearest)
        })
    });
    view! { <div class="note problem row"><p class="grow" role="status">{words(fault)}</p>{offer}</div> }
        .into_any()
}

fn list(form: CouplerForm, coupler: Coupler, plan: &Plan, address: Switches) -> AnyView {
    let pulls_terminals = coupler == Coupler::Bk7300 && !plan.steps.is_empty();
    let mut items = Vec::new();
    if pulls_terminals {
        items.push(item(
            tr!("End terminal only", "Nur Endklemme"),
            tr!(
                "Power off. Take off every terminal, and plug in only the end terminal KL9010. With any other terminal, the switches are an address. After each code, I/O RUN and I/O ERR flash its value; endless, even flashing means a wrong entry.",
                "Ausschalten. Alle Klemmen abziehen und nur die Endklemme KL9010 stecken. Mit jeder weiteren Klemme gelten die Schalter als Adresse. Nach jedem Code blinken I/O RUN und I/O ERR dessen Wert; gleichmäßiges Dauerblinken heißt Fehleingabe.",
            ),
            None,
        ));
    }
    items.extend(plan.steps.iter().map(|step| code_item(coupler, step)));
    let (unit, turn) = (Unit(address.number()), turn(address));
    let how = match pulls_terminals {
        true => tr!(
            "Power off, plug the terminals back in their old order, {turn}, power on.",
            "Ausschalten, die Klemmen in alter Reihenfolge stecken, {turn}, einschalten.",
        ),
        false => tr!("Power off, {turn}, power on.", "Ausschalten, {turn}, einschalten."),
    };
    items.push(item(tr!("Set address {unit}", "Adresse {unit} einstellen"), how, Some(address)));
    items.push(form.check.view(unit, plan.result));
    let start = form.present.line_words();
    let opening = match plan.steps.is_empty() {
        true => note("good", tr!("No code is needed: the present settings are the new ones.", "Kein Code nötig: Die jetzigen Einstellungen sind schon die neuen.")),
        false => view! { <p class="hint">{tr!(
            "These steps start from {start}, as under “Present settings”. Switching off drops the outputs: make the machine safe first. After each power-on, let the start-up finish.",
            "Die Schritte gehen von {start} aus, wie unter „Jetzige Einstellungen“. Beim Ausschalten fallen die Ausgänge ab: zuerst die Maschine sichern. Nach jedem Einschalten den Hochlauf abwarten.",
        )}</p> }.into_any(),
    };
    view! { {opening} <ol class="steps">{items}</ol> }.into_any()
}

fn code_item(coupler: Coupler, step: &Step) -> AnyView {
    let (code, turn) = (code(coupler, step.switches), turn(step.switches));
    let mut how = tr!("Power off, {turn}, power on.", "Ausschalten, {turn}, einschalten.");
    if matches!(step.setting, Setting::WatchdogTenths(_) | Setting::WatchdogSeconds(_)) {
        how += &tr!(
            " That the two watchdog digits add up is inferred; the live check shows the result.",
            " Dass sich beide Watchdog-Stellen addieren, ist abgeleitet; die Prüfung zeigt das Ergebnis.",
        );
    }
    item(format!("Code {code}: {}", words(&step.setting)), how, Some(step.switches))
}

fn turn(switches: Switches) -> String {
    let (tens, ones) = (switches.tens(), switches.ones());
    tr!("turn x10 to {tens} and x1 to {ones}", "x10 auf {tens} und x1 auf {ones} drehen")
}

fn item(title: String, how: String, switches: Option<Switches>) -> AnyView {
    view! { <li><div class="grow"><h3>{title}" "</h3><p>{how}" "</p></div>{switches.map(switch_picture)}</li> }
        .into_any()
}
