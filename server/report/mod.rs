//! A grammar as tables, diagrams and a page.
