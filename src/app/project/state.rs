//! The open project, as the views read and change it.

use std::rc::Rc;

use baudwerk::project::{Project, Stamp};

use super::keeper::{Chore, Keeper};
use super::news::News;
use super::quality::Quality;
use crate::connection::{Connection, LineForm};
use crate::prelude::*;
use crate::ui::Clock;

/// Puts back what was deleted.
pub type Undo = Rc<dyn Fn(&mut Project)>;

#[derive(Clone, Copy)]
pub struct ProjectState {
    pub work: RwSignal<Project>,
    pub(super) keeper: Keeper,
    pub(super) news: RwSignal<Option<News>>,
    pub(super) quality: StoredValue<Quality>,
    pub(super) connection: Connection,
    pub(super) line: LineForm,
}

impl ProjectState {
    pub fn new() -> Self {
        let state = Self {
            work: RwSignal::default(),
            keeper: Keeper::new(),
            news: RwSignal::new(None),
            quality: StoredValue::default(),
            connection: expect_context(),
            line: expect_context(),
        };
        effect(move || {
            let applied = state.connection.applied.get().filter(|_| state.connection.is_adapter());
            if let Some(applied) = applied {
                state.edit(&|project| project.set_line(applied));
            }
        });
        state
    }

    /// Changes the project. It is saved as soon as the change is over.
    pub fn edit(self, change: &dyn Fn(&mut Project)) {
        change(&mut self.work.write());
        self.keeper.note_change(self);
    }

    /// Deletes `what`, and offers to `undo` that.
    pub fn delete(self, what: String, delete: &dyn Fn(&mut Project), undo: Undo) {
        self.edit(delete);
        self.tell(News::Deleted(what, undo));
    }

    /// For what is being measured now.
    pub fn stamp(self) -> Stamp {
        Stamp::new(Clock::exact(), self.connection.was_demo.get_value())
    }

    /// Keeps a view's own `signal` and a `part` of the project equal.
    pub(super) fn share<T>(self, signal: RwSignal<T>, part: fn(&mut Project) -> &mut T)
    where
        T: Clone + PartialEq + Send + Sync + 'static,
    {
        let differs = move || *part(&mut self.work.write_untracked()) != *signal.read_untracked();
        let take = move || {
            if differs() {
                signal.set(part(&mut self.work.write_untracked()).clone());
            }
        };
        // At once, so that a link which fills in the view comes after it.
        take();
        self.on_replaced(take);
        effect(move || {
            signal.track();
            if differs() {
                self.edit(&|project| *part(project) = signal.get_untracked());
            }
        });
    }

    /// Has `follow` called in the moment that the project is replaced.
    pub fn on_replaced(self, follow: impl Fn() + 'static) {
        self.keeper.followers.write_value().push(Rc::new(follow));
    }

    /// Has `finish` called while the project that is about to be left is still open.
    pub fn before_leaving(self, finish: impl Fn() + 'static) {
        self.keeper.finishers.write_value().push(Rc::new(finish));
    }

    pub(super) fn ask_for(self, chore: Chore) {
        self.keeper.add(self, chore);
    }

    pub(super) fn tell(self, news: News) {
        self.news.set(Some(news));
    }
}
