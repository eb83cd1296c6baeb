//! Which file imports which, and the cycles among them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use crate::modules::{self, Module, ModuleId, ROOT};

/// No real chain of re-exports is longer, and globs may lead in a circle.
const MOST_HOPS: u8 = 8;

enum Target {
    Module(ModuleId),
    ItemIn(ModuleId),
}

type Imports<'a> = BTreeMap<&'a Path, BTreeSet<&'a Path>>;

/// The shortest cycle through each file of the crate whose root is `root`, each once.
pub(crate) fn cycles(root: &Path) -> BTreeSet<Vec<PathBuf>> {
    let modules = modules::load(root);
    let mut imports = Imports::new();
    for (id, module) in modules.iter().enumerate() {
        for path in &module.used {
            if let Some(Target::ItemIn(home)) = resolve(&modules, id, path, MOST_HOPS) {
                let other = Some(&*modules[home].file).filter(|other| *other != module.file);
                imports.entry(&module.file).or_default().extend(other);
            }
        }
    }
    imports.keys().filter_map(|file| shortest_cycle(&imports, file)).collect()
}

/// Follows `path` from the module `at`, through any re-exports. None is outside the crate.
fn resolve(modules: &[Module], mut at: ModuleId, path: &[String], hops: u8) -> Option<Target> {
    let hops = hops.checked_sub(1)?;
    for (index, name) in path.iter().enumerate() {
        let target = match name.as_str() {
            "crate" => Target::Module(ROOT),
            "self" if index + 1 < path.len() => Target::Module(at),
            "super" => Target::Module(modules[at].parent?),
            // A function may have the name of a module, but nothing follows it in a path.
            _ if index + 1 == path.len() && modules[at].defined.contains(name) => {
                Target::ItemIn(at)
            }
            // What a macro declares cannot be seen, but a path that leads here must mean it.
            _ => look_up(modules, at, name, hops).or_else(|| {
                let is_unknown = index > 0 && !modules[at].aliases.contains_key(name);
                (is_unknown && at != ROOT).then_some(Target::ItemIn(at))
            })?,
        };
        match target {
            Target::Module(next) => at = next,
            item => return Some(item),
        }
    }
    Some(Target::Module(at))
}

fn look_up(modules: &[Module], at: ModuleId, name: &str, hops: u8) -> Option<Target> {
    let module = &modules[at];
    if let Some(&child) = module.children.get(name) {
        return Some(Target::Module(child));
    }
    if module.defined.contains(name) {
        return Some(Target::ItemIn(at));
    }
    if let Some(path) = module.aliases.get(name) {
        return resolve(modules, at, path, hops);
    }
    module.globs.iter().find_map(|glob| match resolve(modules, at, glob, hops)? {
        Target::Module(source) => look_up(modules, source, name, hops - 1),
        Target::ItemIn(_) => None,
    })
}

/// Its files, each of which imports the next, from the first by name.
fn shortest_cycle(imports: &Imports, start: &Path) -> Option<Vec<PathBuf>> {
    let (mut routes, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(mut route) = routes.pop_front() {
        for &next in imports.get(route.last()?).into_iter().flatten() {
            if next == start {
                let first = (0..route.len()).min_by_key(|&at| route[at])?;
                route.rotate_left(first);
                return Some(route.into_iter().map(PathBuf::from).collect());
            }
            if seen.insert(next) {
                routes.push_back([&route[..], &[next]].concat());
            }
        }
    }
    None
}
