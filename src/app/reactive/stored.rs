use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use leptos::prelude::{self as full, IsDisposed, LocalStorage, ReadValue, SetValue, WriteValue};

use super::typed::{Boxed, Typed, handle};

/// A value that lives as long as its view, and that nothing follows.
pub struct StoredValue<T>(full::StoredValue<Boxed, LocalStorage>, PhantomData<fn() -> T>);

handle!(StoredValue);

impl<T: 'static> StoredValue<T> {
    pub fn new(value: T) -> Self {
        Self(full::StoredValue::new_local(Box::new(value)), PhantomData)
    }

    /// Whether its view still stands.
    pub fn is_alive(&self) -> bool {
        !self.0.is_disposed()
    }

    pub fn read_value(&self) -> impl Deref<Target = T> + use<T> {
        Typed::new(self.0.read_value())
    }

    pub fn write_value(&self) -> impl DerefMut<Target = T> + use<T> {
        Typed::new(self.0.write_value())
    }

    /// Does nothing once the value's view is gone, and neither does `update_value`.
    pub fn set_value(&self, value: T) {
        self.0.set_value(Box::new(value));
    }

    pub fn update_value(&self, change: impl FnOnce(&mut T)) {
        if let Some(guard) = self.0.try_write_value() {
            change(&mut Typed::new(guard));
        }
    }
}

impl<T: Clone + 'static> StoredValue<T> {
    pub fn get_value(&self) -> T {
        self.read_value().clone()
    }
}

impl<T: Default + 'static> Default for StoredValue<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}
