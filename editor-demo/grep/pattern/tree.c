#include "grep/pattern/tree.h"

#include "grep/pattern/members.h"

#include <stdlib.h>
#include <string.h>

uint32_t tree_add(struct tree *tree, struct node node) {
    if (!tree->nodes.length)
        buffer_add(&tree->nodes, &(struct node){0}, sizeof node);
    buffer_add(&tree->nodes, &node, sizeof node);
    return tree->nodes.failed ? 0 : (uint32_t)(tree->nodes.length / sizeof node - 1);
}

uint32_t tree_add_string(struct tree *tree, const char *bytes, size_t length) {
    buffer_add(&tree->strings, "", !tree->strings.length);
    const size_t offset = tree->strings.length;
    buffer_add(&tree->strings, bytes, length);
    buffer_add(&tree->strings, "", 1);
    tree->strings.failed |= tree->strings.length > UINT32_MAX;
    return tree->strings.failed ? 0 : (uint32_t)offset;
}

void tree_add_child(struct tree *tree, struct children *children, uint32_t child) {
    if (children->last)
        tree_node(tree, children->last)->sibling = child;
    else
        children->first = child;
    children->last = child;
}

static struct traits own_traits(const struct node *node) {
    const bool asserts = node->kind == ASSERTION;
    return (struct traits){.has_bytes = node->kind == CLASS && node->bytewise,
                           .has_assertion = asserts,
                           .has_anchor = asserts && node->value < WORD_EDGE,
                           .has_text_anchor = asserts && node->value < LINE_START,
                           .has_ascii_assertion = asserts && node->bytewise,
                           .has_unicode_assertion =
                               asserts && node->value >= WORD_EDGE && !node->bytewise,
                           .needs_pcre2 = node->kind >= LOOKAROUND};
}

struct traits tree_traits(const struct tree *tree, uint32_t index) {
    const struct node *node = tree_node(tree, index);
    struct traits traits = own_traits(node);
    bool all_may_be_empty = true;
    bool any_may_be_empty = false;
    for (uint32_t at = node->child; at; at = tree_node(tree, at)->sibling) {
        const struct traits child = tree_traits(tree, at);
        const bool is_reached = node->kind != REPETITION || node->max > 0;
        all_may_be_empty &= child.may_be_empty;
        any_may_be_empty |= child.may_be_empty;
        traits.loops_on_empty |= child.loops_on_empty;
        traits.has_bytes |= child.has_bytes;
        traits.has_assertion |= child.has_assertion;
        traits.has_anchor |= child.has_anchor && is_reached;
        traits.has_text_anchor |= child.has_text_anchor && is_reached;
        traits.has_ascii_assertion |= child.has_ascii_assertion;
        traits.has_unicode_assertion |= child.has_unicode_assertion;
        traits.needs_pcre2 |= child.needs_pcre2;
    }
    if (node->kind == REPETITION) {
        traits.may_be_empty = any_may_be_empty || !node->min;
        traits.loops_on_empty |= any_may_be_empty && node->max > 1;
    } else if (node->kind == ALTERNATION) {
        traits.may_be_empty = any_may_be_empty;
    } else if (node->kind != LITERAL && node->kind != CLASS) {
        traits.may_be_empty = all_may_be_empty || node->kind == LOOKAROUND;
    }
    return traits;
}

static bool class_has(const char *class, char character) {
    dynsa_query *query = members_compile(class, false);
    const bool has = query && members_has(query, (uint32_t)character);
    dynsa_query_free(query);
    return has;
}

bool tree_can_match(const struct tree *tree, uint32_t index, char character, bool classes) {
    const struct node *node = tree_node(tree, index);
    if (node->kind == LITERAL)
        return node->value == (uint32_t)character;
    if (node->kind == CLASS)
        return classes && class_has(tree_string(tree, node->string), character);
    if (node->kind == REPETITION && !node->max)
        return false;
    for (uint32_t at = node->child; at; at = tree_node(tree, at)->sibling)
        if (tree_can_match(tree, at, character, classes))
            return true;
    return false;
}

uint32_t tree_find_capture(const struct tree *tree, const char *name, size_t length) {
    if (strspn(name, "0123456789") >= length) {
        const unsigned long number = strtoul(name, NULL, 10);
        return number <= tree->captures ? (uint32_t)number : 0;
    }
    for (uint32_t i = 1; i < tree->nodes.length / sizeof(struct node); i++) {
        const struct node *node = tree_node(tree, i);
        const char *own = tree_string(tree, node->string);
        if (node->kind == CAPTURE && strlen(own) == length && memcmp(own, name, length) == 0)
            return node->value;
    }
    return 0;
}

void tree_free(struct tree *tree) {
    buffer_free(&tree->nodes);
    buffer_free(&tree->strings);
    *tree = (struct tree){0};
}
