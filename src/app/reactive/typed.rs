use std::any::Any;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use wasm_bindgen::UnwrapThrowExt;

pub type Boxed = Box<dyn Any>;

/// Lends a boxed value as the type that it was stored with.
pub struct Typed<Guard, T>(Guard, PhantomData<T>);

impl<Guard, T> Typed<Guard, T> {
    pub(super) fn new(guard: Guard) -> Self {
        Self(guard, PhantomData)
    }
}

impl<Guard: Deref<Target = Boxed>, T: 'static> Deref for Typed<Guard, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.downcast_ref().unwrap_throw()
    }
}

impl<Guard: DerefMut<Target = Boxed>, T: 'static> DerefMut for Typed<Guard, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.0.downcast_mut().unwrap_throw()
    }
}

/// Makes a handle `Copy` and comparable whatever its value's type, which a derive would not.
macro_rules! handle {
    ($name:ident) => {
        impl<T> Clone for $name<T> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<T> Copy for $name<T> {}

        impl<T> PartialEq for $name<T> {
            fn eq(&self, other: &Self) -> bool {
                self.0 == other.0
            }
        }
    };
}

pub(super) use handle;
