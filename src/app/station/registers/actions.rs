//! Writing registers: one, a backup, the factory settings, or the parameter form.

use baudwerk::device::kl60x1::{Model, Registers};
use baudwerk::device::station::Backup;
use baudwerk::job::StationTask;
use baudwerk::project::RegisterBackup;
use leptos::ev::SubmitEvent;

use super::list::serial_settings;
use super::{StationState, perform};
use crate::language::words;
use crate::link::{Page, Router};
use crate::parameters::ParametersState;
use crate::prelude::*;
use crate::ui::{Upload, button, date_and_time, file_button, hint, note, save_file};

fn write(state: StationState, question: Option<String>, writes: Vec<(u8, u16)>) {
    perform(
        state,
        question,
        |target| StationTask::WriteRegisters(target, writes.clone()),
        || {
            tr!(
                "Written, read back and locked again. Some settings take effect only after a restart of the coupler.",
                "Geschrieben, zurückgelesen und wieder gesperrt. Manche Einstellungen wirken erst nach einem Neustart des Kopplers.",
            )
        },
    );
}

fn listing(writes: &[(u8, u16)]) -> String {
    writes
        .iter()
        .map(|(number, value)| format!("R{number} = 0x{value:04X}"))
        .collect::<Vec<_>>()
        .join(", ")
}

pub fn write_form(state: StationState) -> AnyView {
    let form = state.registers;
    let is_code_word = Signal::derive(move || {
        (form.number.get() == Some(31)).then(|| {
            tr!(
                "Each write sets and clears the code word itself.",
                "Jedes Schreiben setzt und löscht das Kodewort selbst."
            )
        })
    });
    let on_submit = move |event: SubmitEvent| {
        event.prevent_default();
        let Some((number, value)) =
            form.number.get().zip(form.value.get()).filter(|_| is_code_word.get().is_none())
        else {
            return;
        };
        let question = (number < 31).then(|| {
            tr!(
                "R{number} is not a user register. A write there can run a command, or spoil the terminal's calibration for good.",
                "R{number} ist kein Anwenderregister. Schreiben kann dort ein Kommando auslösen oder den Abgleich der Klemme dauerhaft verfälschen.",
            )
        });
        write(state, question, vec![(number, value)]);
    };
    view! {
        <form class="row top" on:submit=on_submit>
            {form.number.labelled(tr!("Register", "Register")).width("narrow").also(is_code_word).text_box()}
            {form.value.labelled(tr!("New word", "Neues Wort")).text_box()}
            <button type="submit">{tr!("Write", "Schreiben")}</button>
        </form>
    }
    .into_any()
}

pub fn actions(state: StationState) -> AnyView {
    let form = state.registers;
    let is_whole = Memo::new(move || form.read.read().0.len() == 64);
    let serial = Memo::new(move || serial_settings(&form.read.read()));
    let kept = Memo::new(move || {
        let (unit, place) = (state.unit.get()?, place(state)?);
        let is_ours = |backup: &&RegisterBackup| {
            let is_for_this_bus = !backup.stamp.demo || state.connection.is_demo();
            (backup.unit, [backup.position, backup.channel]) == (unit, place) && is_for_this_bus
        };
        state.project.work.read().backups.iter().rfind(is_ours).cloned()
    });
    let compare_with_kept = move || {
        let RegisterBackup { stamp, registers, .. } = kept.get()?;
        let time = date_and_time(stamp.at);
        let label = tr!("Compare with {time}", "Mit {time} vergleichen");
        Some(button(label, "", move || form.opened.set(Some(registers.clone()))))
    };
    let open =
        Callback::new(move |upload: Upload| match upload.bytes.as_deref().map(Backup::from_file) {
            Some(Ok(backup)) => {
                form.opened.set(Some(backup));
                form.file_error.set(None);
            }
            failed => form.file_error.set(Some(failed.and_then(Result::err))),
        });
    let factory = move || {
        let question = tr!(
            "This gives the terminal its factory settings, and its present ones are lost. A KL6031 or KL6041 returns to 9600 8N1 and the 22-byte image. For other terminals the command is inferred from theirs.",
            "Dies gibt der Klemme ihre Werkseinstellung; die jetzige geht verloren. Eine KL6031 oder KL6041 kehrt zu 9600 8N1 und dem 22-Byte-Abbild zurück. Für andere Klemmen ist das Kommando daraus abgeleitet.",
        );
        perform(state, Some(question), StationTask::RestoreFactory, || {
            tr!(
                "The factory settings have been restored.",
                "Die Werkseinstellung ist wiederhergestellt."
            )
        });
    };
    live(move || {
        is_whole.get().then(|| {
            view! {
                <div class="row">
                    {button(tr!("Back up", "Sichern"), "", move || _ = back_up(state))}
                    {live(compare_with_kept)}
                    {file_button(tr!("Compare with a backup", "Mit Sicherung vergleichen"), Backup::MAX_BYTES, open)}
                    {button(tr!("Factory settings", "Werkseinstellung"), "", factory)}
                    {live(move || serial.get().map(|(model, present)| parameter_form(state, model, present)))}
                </div>
                {live(move || restore(state))}
            }
        })
    })
}

/// The chosen module's place and its channel, both from 1.
fn place(state: StationState) -> Option<[u8; 2]> {
    let (position, channel) = state.registers.channel.get()??;
    Some([u8::try_from(position + 1).ok()?, channel + 1])
}

/// Keeps the registers in the project, and hands them out as a file.
fn back_up(state: StationState) -> Option<()> {
    let (form, place) = (state.registers, place(state)?);
    let module = state.plan.read().modules().get(usize::from(place[0]) - 1)?.name().to_owned();
    let backup = RegisterBackup::new(
        form.read_at.get_value(),
        state.unit.get()?,
        place,
        &module,
        form.read.get(),
    );
    save_file(
        &format!("registers-{}.csv", form.terminal_type()),
        backup.registers.to_csv().as_bytes(),
    );
    if !state.project.work.read().backups.contains(&backup) {
        state.project.edit(&|project| project.backups.push(backup.clone()));
    }
    Some(())
}

fn restore(state: StationState) -> Option<AnyView> {
    let form = state.registers;
    Some(match form.opened.read().as_ref()?.writes_to_restore(&form.read.read()) {
        Err(error) => note("problem", words(&error)),
        Ok(writes) if writes.is_empty() => note(
            "good",
            tr!(
                "The terminal's settings equal the backup's.",
                "Die Einstellungen der Klemme gleichen der Sicherung."
            ),
        ),
        Ok(writes) => {
            let list = listing(&writes);
            let question = tr!("This writes {list}.", "Dies schreibt {list}.");
            view! {
                <div class="note warning row">
                    <p class="grow">{tr!("The backup differs: {list}", "Die Sicherung weicht ab: {list}")}</p>
                    {button(tr!("Restore", "Wiederherstellen"), "", move || write(state, Some(question.clone()), writes.clone()))}
                </div>
            }
            .into_any()
        }
    })
}

fn parameter_form(state: StationState, model: Model, present: Registers) -> AnyView {
    let (parameters, router) = (expect_context::<ParametersState>(), expect_context::<Router>());
    let edit = move || {
        parameters.start_from_terminal(model, present);
        router.go(Page::Parameters);
    };
    let apply = move || {
        let wanted = parameters.terminal.registers()?;
        if let Some(fault) =
            wanted.clone().map_or_else(Some, |wanted| wanted.faults(model).into_iter().next())
        {
            let fault = words(&fault);
            return Some(hint(tr!(
                "The parameter form cannot be applied: {fault}",
                "Das Parameterformular lässt sich nicht anwenden: {fault}"
            )));
        }
        let writes: Vec<_> = wanted
            .ok()?
            .numbered()
            .into_iter()
            .filter(|register| !present.numbered().contains(register))
            .collect();
        let list = listing(&writes);
        let question = tr!(
            "This writes {list}. A new image size in R35 moves every address behind this terminal at the next restart.",
            "Dies schreibt {list}. Eine neue Abbildgröße in R35 verschiebt beim nächsten Neustart alle Adressen hinter dieser Klemme.",
        );
        let label = tr!("Apply the parameter form", "Parameterformular anwenden");
        (!writes.is_empty()).then(|| {
            button(label, "", move || write(state, Some(question.clone()), writes.clone()))
        })
    };
    view! { {button(tr!("Edit in the parameter form", "Im Parameterformular bearbeiten"), "", edit)} {live(apply)} }.into_any()
}
