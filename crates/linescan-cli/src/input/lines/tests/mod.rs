mod blocks;
mod logs;
mod support;
mod tables;
