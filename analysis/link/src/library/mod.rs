//! What is known of libraries without their source: the JDK's signatures, and how methods behave.

mod behaviour;
mod idioms;
pub(crate) mod stubs;

pub use behaviour::{Behaviour, Safety, may_run_now};
pub(crate) use behaviour::{behaviour_of, has_behaviour, safety_of};
pub use idioms::{ClassName, Idioms, MethodName};
