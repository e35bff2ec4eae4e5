//! Keeps the open project and the browser's storage in step.
//!
//! All work on the storage is done one chore after the other, so that none can overtake a save.

use std::collections::VecDeque;
use std::rc::Rc;

use baudwerk::project::Project;
use leptos::task::spawn_local;
use wasm_bindgen::JsValue;

use super::ProjectState;
use super::news::{News, storage_fault};
use super::shelf::{self, Draft, Entry};
use crate::language;
use crate::prelude::*;

/// The sample's id is fixed, so that there is only one.
pub const SAMPLE: &str = "sample";

type Listeners = StoredValue<Vec<Rc<dyn Fn()>>>;

pub enum Chore {
    Save,
    /// Another tab has changed something.
    Refresh,
    Open(String),
    /// Opens this project as a new one.
    Add(Box<Project>),
    OpenSample,
    /// Opens the sample if nothing has been entered, without disturbing what has just been started.
    OfferSample,
    SetDeleted(String, bool),
    Erase(String),
}

#[derive(Clone, PartialEq)]
pub enum Safety {
    Saved,
    Saving,
    /// With the name of the browser's error.
    Failed(String),
}

#[derive(Clone, Copy)]
pub struct Keeper {
    pub id: RwSignal<String>,
    pub entries: RwSignal<Vec<Entry>>,
    pub safety: RwSignal<Safety>,
    /// Whether the browser has promised to keep the storage, once it has been asked.
    pub persistent: RwSignal<Option<bool>>,
    pub followers: Listeners,
    pub finishers: Listeners,
    own: StoredValue<Own>,
}

#[derive(Default)]
struct Own {
    /// The JSON that needs no saving, and its revision.
    stored: String,
    base: u32,
    /// The JSON that the user has in a file.
    exported: String,
    /// Counts the edits, so that a save can tell whether it has the last.
    changes: u32,
    chores: VecDeque<Chore>,
    is_busy: bool,
}

impl Keeper {
    pub fn new() -> Self {
        Self {
            id: RwSignal::new(shelf::new_id()),
            entries: RwSignal::default(),
            safety: RwSignal::new(Safety::Saved),
            persistent: RwSignal::new(None),
            followers: StoredValue::new(Vec::new()),
            finishers: StoredValue::new(Vec::new()),
            own: StoredValue::new(Own { stored: Project::default().to_json(), ..Own::default() }),
        }
    }

    pub fn note_change(self, state: ProjectState) {
        self.own.update_value(|own| own.changes = own.changes.wrapping_add(1));
        if self.safety.get_untracked() == Safety::Saved {
            self.safety.set(Safety::Saving);
        }
        if !self.save_is_waiting() {
            self.add(state, Chore::Save);
        }
    }

    pub fn note_export(self, project: &Project) {
        self.own.write_value().exported = project.to_json();
    }

    /// Puts unsaved work aside at once. Returns whether nothing would be lost with this page.
    pub fn rescue(self, state: ProjectState) -> bool {
        let (project, own) = (state.work.read_untracked(), self.own.read_value());
        self.safety.get_untracked() == Safety::Saved || {
            let text = project.to_json();
            text == own.stored
                || shelf::rescue(&self.id.get_untracked(), &project.name, &text, own.base)
                || text == own.exported
        }
    }

    pub fn add(self, state: ProjectState, chore: Chore) {
        let mut own = self.own.write_value();
        own.chores.push_back(chore);
        if !std::mem::replace(&mut own.is_busy, true) {
            spawn_local(async move {
                let next = || self.own.write_value().chores.pop_front();
                while let Some(chore) = next() {
                    if let Err(error) = self.carry_out(state, chore).await {
                        state.tell(News::StorageFailed(storage_fault(&error)));
                    }
                }
                self.own.write_value().is_busy = false;
            });
        }
    }

    async fn carry_out(self, state: ProjectState, chore: Chore) -> Result<(), JsValue> {
        let open_id = self.id.get_untracked();
        match chore {
            Chore::Save => _ = self.save(state).await,
            Chore::Refresh => return self.refresh(state).await.or(Ok(())),
            Chore::Open(id) => {
                if let Some(draft) = shelf::read(&id).await?
                    && self.may_leave(state).await
                    && self.open(state, draft)
                {
                    state.settle_in();
                }
            }
            Chore::Add(project) if self.may_leave(state).await => {
                self.begin(state, shelf::new_id(), *project);
                state.settle_in();
            }
            Chore::OpenSample | Chore::OfferSample => {
                let stored = shelf::read(SAMPLE).await.ok().flatten();
                if matches!(chore, Chore::OfferSample) {
                    let is_safe = self.save(state).await || is_empty(&state.work.read_untracked());
                    if is_safe && state.work.read_untracked().is_blank() {
                        self.open_sample(state, stored);
                    }
                } else if self.may_leave(state).await {
                    self.open_sample(state, stored);
                    state.settle_in();
                }
            }
            Chore::SetDeleted(id, true) if id == open_id => {
                if self.may_leave(state).await {
                    shelf::set_deleted(&id, true).await?;
                    let name = state.work.read_untracked().name.clone();
                    self.begin(state, shelf::new_id(), Project::default());
                    state.settle_in();
                    state.tell(News::ProjectDeleted(id, name, true));
                }
            }
            Chore::SetDeleted(id, deleted) => shelf::set_deleted(&id, deleted).await?,
            Chore::Erase(id) => shelf::erase(&id).await?,
            Chore::Add(_) => {}
        }
        self.list().await;
        Ok(())
    }

    pub async fn list(self) {
        if let Ok(entries) = shelf::list().await {
            self.entries.set(entries);
        }
    }

    /// Returns whether the project is now in the storage.
    pub async fn save(self, state: ProjectState) -> bool {
        let outcome = self.write(state).await;
        match &outcome {
            Err(error) => self.safety.set(Safety::Failed(storage_fault(error))),
            Ok(()) if self.save_is_waiting() => self.safety.set(Safety::Saving),
            Ok(()) => self.safety.set(Safety::Saved),
        }
        outcome.is_ok()
    }

    async fn write(self, state: ProjectState) -> Result<(), JsValue> {
        loop {
            let (name, text) =
                untrack(|| state.work.with(|work| (work.name.clone(), work.to_json())));
            let (base, changes) = (self.own.read_value().base, self.own.read_value().changes);
            let draft = Draft { id: self.id.get_untracked(), text, base };
            if draft.text == self.own.read_value().stored {
                return Ok(());
            }
            match shelf::write(&draft, &name).await? {
                Some(base) => {
                    self.own.update_value(|own| (own.stored, own.base) = (draft.text, base));
                    self.ask_to_persist();
                    // The project may have changed while it was being written.
                    if self.own.read_value().changes == changes {
                        return Ok(());
                    }
                }
                None => self.branch_off(state),
            }
        }
    }

    /// Two tabs have changed the project at once. Neither may overwrite the other.
    fn branch_off(self, state: ProjectState) {
        let name = super::title(&state.work.read_untracked().name);
        state.work.write().name = tr!("{name} (copy)", "{name} (Kopie)");
        self.set_id(shelf::new_id());
        self.own.write_value().base = 0;
        self.tell_followers();
        state.tell(News::BranchedOff);
    }

    async fn refresh(self, state: ProjectState) -> Result<(), JsValue> {
        self.list().await;
        let (id, base) = (self.id.get_untracked(), self.own.read_value().base);
        let is_newer = |entry: &Entry| entry.id == id && entry.revision != base;
        if self.entries.read_untracked().iter().any(is_newer)
            && let Some(draft) = shelf::read(&id).await?
            && self.safety.get_untracked() == Safety::Saved
        {
            self.open(state, draft);
        }
        Ok(())
    }

    /// Whether the open project is safe, in the storage or in a file.
    async fn may_leave(self, state: ProjectState) -> bool {
        call(self.finishers);
        let is_safe = self.save(state).await || {
            let (project, own) = (state.work.read_untracked(), self.own.read_value());
            is_empty(&project) || project.to_json() == own.exported
        };
        match is_safe {
            true => shelf::drop_rescued(),
            false => state.tell(News::CannotLeave),
        }
        is_safe
    }

    fn open_sample(self, state: ProjectState, stored: Option<Draft>) {
        let base = stored.as_ref().map_or(0, |draft| draft.base);
        let sample = stored.map(|draft| Project::from_json(&draft.text));
        match sample.unwrap_or_else(|| Ok(Project::sample(language::current()))) {
            Err(error) => state.tell(News::Unreadable(error)),
            Ok(mut sample) => {
                // The simulator may just have been started.
                let present = state.work.read_untracked();
                if present.is_blank() && sample.simulator == Default::default() {
                    sample.simulator.clone_from(&present.simulator);
                }
                drop(present);
                self.begin(state, SAMPLE.into(), sample);
                self.own.write_value().base = base;
            }
        }
    }

    /// Returns whether it could be read. If not, it stays in the storage as it is.
    pub fn open(self, state: ProjectState, draft: Draft) -> bool {
        let opened = Project::from_json(&draft.text).map(|project| {
            self.own.update_value(|own| (own.stored, own.base) = (draft.text, draft.base));
            self.replace(state, draft.id, project);
        });
        opened.map_err(|error| state.tell(News::Unreadable(error))).is_ok()
    }

    /// As [`Self::open`], for work that has yet to be saved.
    pub fn resume(self, state: ProjectState, draft: Draft) -> bool {
        let is_open = self.open(state, draft);
        if is_open {
            self.own.write_value().stored.clear();
        }
        is_open
    }

    /// Opens a project that is not in the storage. One with nothing in it is not put there.
    pub fn begin(self, state: ProjectState, id: String, project: Project) {
        self.own.update_value(|own| (own.stored, own.base) = (Project::default().to_json(), 0));
        self.replace(state, id, project);
        self.note_change(state);
    }

    fn replace(self, state: ProjectState, id: String, project: Project) {
        // An offer to undo must not reach into another project.
        if id != self.id.get_untracked() {
            state.news.update(|news| _ = news.take_if(|news| matches!(news, News::Deleted(..))));
        }
        self.set_id(id);
        self.safety.set(Safety::Saved);
        state.work.set(project);
        self.tell_followers();
    }

    pub fn tell_followers(self) {
        call(self.followers);
    }

    pub fn set_id(self, id: String) {
        shelf::set_current(&id);
        self.id.set(id);
    }

    fn save_is_waiting(self) -> bool {
        self.own.read_value().chores.iter().any(|chore| matches!(chore, Chore::Save))
    }

    /// Some browsers ask the user, so this waits until there is something to keep.
    pub fn ask_to_persist(self) {
        if self.persistent.get_untracked().is_none() {
            self.persistent.set(Some(false));
            spawn_local(
                async move { self.persistent.set(Some(shelf::persist().await.is_truthy())) },
            );
        }
    }
}

/// A blank project may still hold a simulator's set-up.
fn is_empty(project: &Project) -> bool {
    project.is_blank() && project.simulator.units().is_empty()
}

fn call(listeners: Listeners) {
    untrack(|| listeners.get_value().iter().for_each(|listener| listener()));
}
