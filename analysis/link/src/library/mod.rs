//! What is known of libraries without their source: the JDK's signatures, and how methods behave.

mod behaviour;
pub(crate) mod stubs;

pub use behaviour::{Behaviour, Safety, may_run_now, safety_of};
pub(crate) use behaviour::{behaviour_of, has_behaviour};
