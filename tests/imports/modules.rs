//! A crate's modules, with the names that each declares and the paths that each uses.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, Item, ItemMod, ItemUse, UseTree, Visibility};

/// The segments of a path such as `crate::time::Hertz`.
pub(crate) type Segments = Vec<String>;

/// A module's place in the list that [`load`] returns.
pub(crate) type ModuleId = usize;
pub(crate) const ROOT: ModuleId = 0;

#[derive(Default)]
pub(crate) struct Module {
    pub(crate) file: PathBuf,
    pub(crate) parent: Option<ModuleId>,
    pub(crate) children: BTreeMap<String, ModuleId>,
    pub(crate) defined: BTreeSet<String>,
    /// What each `use` brings in, re-exports included.
    pub(crate) aliases: BTreeMap<String, Segments>,
    pub(crate) globs: Vec<Segments>,
    /// The paths in its code and in its private `use` items. A mere re-export is not among them.
    pub(crate) used: Vec<Segments>,
}

/// The modules of the crate whose root is `file`, without those of its unit tests.
pub(crate) fn load(file: &Path) -> Vec<Module> {
    let mut modules = Vec::new();
    add(&mut modules, None, file, &file.with_file_name(""), &items_of(file));
    modules
}

fn items_of(file: &Path) -> Vec<Item> {
    let text = fs::read_to_string(file).unwrap_or_else(|error| panic!("{file:?}: {error}"));
    syn::parse_file(&text).unwrap_or_else(|error| panic!("{file:?}: {error}")).items
}

/// Adds a module and its descendants, whose files lie in `folder`.
fn add(
    modules: &mut Vec<Module>,
    parent: Option<ModuleId>,
    file: &Path,
    folder: &Path,
    items: &[Item],
) -> ModuleId {
    let id = modules.len();
    modules.push(Module { file: file.into(), parent, ..Module::default() });
    for item in items {
        let Item::Mod(child) = item else {
            modules[id].defined.extend(name_of(item));
            modules[id].visit_item(item);
            continue;
        };
        if child.attrs.iter().any(is_cfg_test) {
            continue;
        }
        let inner = folder.join(child.ident.to_string());
        let is_inline = parent.is_some_and(|parent| modules[parent].file == file);
        let base = if is_inline { folder.into() } else { file.with_file_name("") };
        let stated = stated_path(child).map(|path| base.join(path));
        let child_id = match &child.content {
            Some((_, items)) => add(modules, Some(id), file, &stated.unwrap_or(inner), items),
            None => {
                // The children of a file that is named lie beside it.
                let inner = stated.as_ref().map_or(inner, |own| own.with_file_name(""));
                let own = stated.or(Some(inner.with_extension("rs")).filter(|flat| flat.exists()));
                let own = own.unwrap_or_else(|| inner.join("mod.rs"));
                add(modules, Some(id), &own, &inner, &items_of(&own))
            }
        };
        modules[id].children.insert(child.ident.to_string(), child_id);
    }
    id
}

fn is_cfg_test(attribute: &Attribute) -> bool {
    attribute.path().is_ident("cfg")
        && attribute.parse_args::<syn::Ident>().is_ok_and(|condition| condition == "test")
}

/// The file or folder that `#[path = "…"]` names.
fn stated_path(module: &ItemMod) -> Option<String> {
    let attribute = module.attrs.iter().find(|attribute| attribute.path().is_ident("path"))?;
    match &attribute.meta.require_name_value().ok()?.value {
        syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(path), .. }) => Some(path.value()),
        _ => None,
    }
}

fn name_of(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Macro(item) => item.ident.as_ref()?,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        Item::Union(item) => &item.ident,
        _ => return None,
    };
    Some(name.to_string())
}

impl Module {
    fn add_use(&mut self, mut path: Segments, tree: &UseTree, is_private: bool) {
        let (item, alias) = match tree {
            UseTree::Path(tree) => {
                path.push(tree.ident.to_string());
                return self.add_use(path, &tree.tree, is_private);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|it| self.add_use(path.clone(), it, is_private));
            }
            UseTree::Glob(_) => return self.globs.push(path),
            UseTree::Name(tree) => (&tree.ident, None),
            UseTree::Rename(tree) => (&tree.ident, Some(tree.rename.to_string())),
        };
        path.extend((item != "self").then(|| item.to_string()));
        self.aliases.extend(alias.or(path.last().cloned()).map(|name| (name, path.clone())));
        self.used.extend(is_private.then_some(path));
    }

    /// Collects what looks like a path among a macro's tokens, which have no syntax tree.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (Segments::new(), 0);
        for token in tokens {
            match &token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(name) if colons == 2 => path.push(name.to_string()),
                TokenTree::Ident(name) => {
                    self.used.push(std::mem::replace(&mut path, vec![name.to_string()]));
                }
                TokenTree::Group(group) => self.add_tokens(group.stream()),
                _ => {}
            }
            colons = 0;
        }
        self.used.push(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_use(Segments::new(), &item.tree, matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.used.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_tokens(call.tokens.clone());
    }
}
