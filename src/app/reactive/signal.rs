use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use leptos::prelude::{self as full, LocalStorage, Notify, Read, ReadUntracked, Set, Track, Write};

use super::typed::{Boxed, Typed, handle};

/// A value whose readers run again when it is written.
pub struct RwSignal<T>(full::RwSignal<Boxed, LocalStorage>, PhantomData<fn() -> T>);

handle!(RwSignal);

impl<T: 'static> RwSignal<T> {
    pub fn new(value: T) -> Self {
        Self(full::RwSignal::new_local(Box::new(value)), PhantomData)
    }

    pub fn track(&self) {
        self.0.track();
    }

    pub fn notify(&self) {
        self.0.notify();
    }

    pub fn read(&self) -> impl Deref<Target = T> + use<T> {
        Typed::new(self.0.read())
    }

    pub fn read_untracked(&self) -> impl Deref<Target = T> + use<T> {
        Typed::new(self.0.read_untracked())
    }

    pub fn with<U>(&self, look: impl FnOnce(&T) -> U) -> U {
        look(&self.read())
    }

    pub fn write(&self) -> impl DerefMut<Target = T> {
        Typed::new(self.0.write())
    }

    pub fn write_untracked(&self) -> impl DerefMut<Target = T> {
        Typed::new(self.0.write_untracked())
    }

    /// Does nothing once the signal's view is gone, and neither does `update`.
    pub fn set(&self, value: T) {
        self.0.set(Box::new(value));
    }

    pub fn update(&self, change: impl FnOnce(&mut T)) {
        self.try_update(change);
    }

    pub fn try_update<U>(&self, change: impl FnOnce(&mut T) -> U) -> Option<U> {
        self.0.try_write().map(|guard| change(&mut Typed::new(guard)))
    }
}

impl<T: Clone + 'static> RwSignal<T> {
    pub fn get(&self) -> T {
        self.read().clone()
    }

    pub fn get_untracked(&self) -> T {
        self.read_untracked().clone()
    }
}

impl<T: Default + 'static> Default for RwSignal<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}
