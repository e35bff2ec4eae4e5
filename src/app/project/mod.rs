//! The Project view, and the project that every other view works on.

mod contents;
mod keeper;
mod list;
mod news;
mod quality;
mod shelf;
mod start;
mod state;

use baudwerk::project::{Project, ProjectError, Report};

pub use news::project_banners;
pub use state::ProjectState;

use crate::language::{self, words};
use crate::link::Page;
use crate::prelude::*;
use crate::ui::{
    Clock, Field, Upload, alert, button, card, date_and_time, file_button, focus_soon, save_file,
    unreadable_file,
};
use keeper::{Chore, Safety};

const MAX_FILE_NAME: usize = 60;

pub fn project_view() -> AnyView {
    let state = expect_context::<ProjectState>();
    let (refusal, report) = (RwSignal::new(None), RwSignal::new(None));
    let open = Callback::new(move |upload: Upload| {
        let opened = upload.bytes.as_deref().map(Project::from_file);
        let project = match opened {
            Some(Ok(project)) => project,
            failed => {
                return refusal
                    .set(Some(refusal_words(&upload.name, failed.and_then(Result::err))));
            }
        };
        refusal.set(None);
        report.set(None);
        state.ask_for(Chore::Add(Box::new(project)));
    });
    let begin = move || {
        report.set(None);
        state.ask_for(Chore::Add(Box::default()));
        focus_soon(".project-details input");
    };
    let make_report = move || {
        report.set(Some(save_report(state)));
        focus_soon("#report");
    };
    let safety = live(move || match *state.keeper.safety.read() {
        Safety::Saved => {
            tr!("Saved in this browser as you work.", "Wird laufend in diesem Browser gespeichert.")
        }
        Safety::Saving => tr!("Saving…", "Speichern…"),
        Safety::Failed(_) => tr!("Not saved.", "Nicht gespeichert."),
    });
    let is_reporting = Memo::new(move || report.read().is_some());
    let body = live(move || match is_reporting.get() {
        true => live(move || Some(report_preview(report.get()?, report))),
        false => untrack(|| {
            let left = vec![details(state), list::project_list(state)];
            view! { <div class="columns"><div class="stack">{left}</div>{contents::contents(state)}</div> }
                .into_any()
        }),
    });
    view! {
        <h1 class="visually-hidden">{Page::Project.title()}</h1>
        <div class="row">
            {button(tr!("Report", "Bericht"), "primary", make_report)}
            {button(tr!("Save project", "Projekt speichern"), "", move || save_project(state))}
            {file_button(tr!("Open project", "Projekt öffnen"), Project::MAX_BYTES, open)}
            {button(tr!("New project", "Neues Projekt"), "", begin)}
            <p class="hint grow" id="project-safety">{safety}</p>
        </div>
        {alert(refusal.into())}
        {body}
    }
    .into_any()
}

/// The open project's name, for the navigation.
pub fn open_title() -> AnyView {
    let state = expect_context::<ProjectState>();
    live(move || state.work.read().name.clone())
}

fn title(name: &str) -> String {
    match name.trim() {
        "" => tr!("Untitled", "Unbenannt"),
        name => name.to_owned(),
    }
}

fn refusal_words(file: &str, error: Option<ProjectError>) -> String {
    let reason = error.map_or_else(unreadable_file, |error| words(&error));
    tr!(
        "The file “{file}” was not opened, and nothing has changed. {reason}",
        "Die Datei „{file}“ wurde nicht geöffnet; nichts hat sich geändert. {reason}",
    )
}

fn details(state: ProjectState) -> AnyView {
    let field = move |label: String, part: fn(&mut Project) -> &mut String| {
        let field = Field::unchecked("");
        let stored = move || part(&mut state.work.write_untracked()).clone();
        field.set(stored());
        effect(move || {
            state.work.track();
            if stored() != field.text.get_untracked() {
                field.set(stored());
            }
        });
        effect(move || {
            let typed = field.text.get();
            if typed != stored() {
                state.edit(&|project| part(project).clone_from(&typed));
            }
        });
        field.labelled(label).width("full")
    };
    let fields = vec![
        field(tr!("Project name", "Projektname"), |project| &mut project.name).text_box(),
        field(tr!("Site", "Anlage"), |project| &mut project.site).text_box(),
        field(tr!("Customer", "Kunde"), |project| &mut project.customer).text_box(),
        field(tr!("Technician", "Techniker"), |project| &mut project.technician).text_box(),
        field(tr!("Notes", "Notizen"), |project| &mut project.notes).text_area(),
    ];
    card(
        tr!("This project", "Dieses Projekt"),
        view! { <div class="project-details">{fields}</div> }.into_any(),
    )
}

fn item(name: String, detail: String, actions: Vec<AnyView>) -> AnyView {
    view! { <li><span class="grow">{name}" "<span class="hint">{detail}</span></span>{actions}</li> }
        .into_any()
}

/// The browser mends what a file system would refuse.
fn file_name(project: &Project, ending: &str) -> String {
    title(&project.name).chars().take(MAX_FILE_NAME).chain(ending.chars()).collect()
}

fn save_project(state: ProjectState) {
    state.keep_line_quality();
    let project = state.work.read();
    save_file(&file_name(&project, ".baudwerk.json"), project.to_file().as_bytes());
    state.keeper.note_export(&project);
}

/// Returns the report's markup, for the preview.
fn save_report(state: ProjectState) -> String {
    state.keep_line_quality();
    let project = state.work.read();
    let report = Report::new(&project, language::current(), Clock::exact(), &date_and_time);
    save_file(
        &file_name(&project, &tr!(" report.html", " Bericht.html")),
        report.to_file().as_bytes(),
    );
    report.markup().to_owned()
}

fn report_preview(markup: String, report: RwSignal<Option<String>>) -> AnyView {
    let saved = tr!(
        "The report is among your downloads, as one file that any browser opens.",
        "Der Bericht liegt in den Downloads, als eine Datei, die jeder Browser öffnet.",
    );
    view! {
        <div class="note good row" id="report" tabindex="-1">
            <p class="grow">{saved}</p>
            {button(tr!("Print or save as PDF", "Drucken oder als PDF speichern"), "", || drop(window().print()))}
            {button(tr!("Close the preview", "Vorschau schließen"), "quiet", move || report.set(None))}
        </div>
        // The core has escaped every text in it.
        <div class="report-preview" inner_html=markup></div>
    }
    .into_any()
}
