//! Lets tests force the choices that only huge texts would lead to, such as a tiny memory plan.
//!
//! A choice is known by its type, and holds for the work that the test's own thread starts.

/// Outside the tests, nothing is ever forced.
#[cfg(not(test))]
#[inline(always)]
pub fn forced<T: Copy + 'static>() -> Option<T> {
    None
}

#[cfg(test)]
pub use testing::{Force, force, forced};

#[cfg(test)]
mod testing {
    use std::any::Any;
    use std::cell::RefCell;
    use std::rc::{Rc, Weak};

    thread_local! {
        static CHOICES: RefCell<Vec<Weak<dyn Any>>> = const { RefCell::new(Vec::new()) };
    }

    /// Keeps a choice in force until it is dropped.
    #[must_use]
    pub struct Force {
        _choice: Rc<dyn Any>,
    }

    pub fn force<T: Copy + 'static>(choice: T) -> Force {
        let choice: Rc<dyn Any> = Rc::new(choice);
        CHOICES.with_borrow_mut(|choices| {
            choices.retain(|older| older.strong_count() > 0);
            choices.push(Rc::downgrade(&choice));
        });
        Force { _choice: choice }
    }

    /// The latest choice of this type that is still in force.
    pub fn forced<T: Copy + 'static>() -> Option<T> {
        CHOICES.with_borrow(|choices| {
            let mut alive = choices.iter().rev().filter_map(Weak::upgrade);
            alive.find_map(|choice| choice.downcast_ref().copied())
        })
    }
}
