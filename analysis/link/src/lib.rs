//! Name and type resolution across files.
