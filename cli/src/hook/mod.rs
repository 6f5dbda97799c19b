//! The git hooks: putting them in place, taking them away, and what they do.

mod run;
mod script;
mod slot;

use std::fs;

use anyhow::{Context, Result};
use lockcheck_daemon::Project;

pub use self::run::run;
use self::script::Script;
use self::slot::Slot;

/// A merge without conflicts runs only the second.
const HOOKS: [&str; 2] = ["pre-commit", "pre-merge-commit"];

pub fn install(project: &Project) -> Result<()> {
    let folder = project.repository()?.hooks_dir()?;
    let slots = HOOKS.map(|name| Slot::new(&folder, name));
    let binary = std::env::current_exe().context("cannot find the path of this program")?;
    // Both are looked at first, so that a refusal changes nothing.
    slots.iter().try_for_each(Slot::ensure_free)?;
    let mut script = slots[0].script()?.map_or_else(Script::default, |text| Script::read(&text));
    script.add(project.prefix()?)?;
    script.made_folders += folder.ancestors().take_while(|folder| !folder.exists()).count();
    fs::create_dir_all(&folder)
        .with_context(|| format!("cannot make the folder `{}` for hooks", folder.display()))?;
    slots.iter().try_for_each(|slot| slot.install(&script.write(&binary)))
}

pub fn uninstall(project: &Project) -> Result<()> {
    let folder = project.repository()?.hooks_dir()?;
    let slots = HOOKS.map(|name| Slot::new(&folder, name));
    let made_folders = slots[0].script()?.map_or(0, |text| Script::read(&text).made_folders);
    slots.iter().try_for_each(Slot::uninstall)?;
    // One that has been put to other use is not empty, and stays.
    _ = folder.ancestors().take(made_folders).try_for_each(fs::remove_dir);
    Ok(())
}
