#include "buffer/unicode/loose.h"

#include "buffer/unicode/ranges.h"
#include "buffer/unicode/unicode.h"

#include <utf8proc.h>

/* The tatweel, and the default-ignorable code points that are assigned. */
static bool is_invisible(uint32_t code) {
    static const struct code_range INVISIBLE[] = {
        {0xAD, 0xAD},       {0x34F, 0x34F},     {0x61C, 0x61C},     {0x640, 0x640},
        {0x115F, 0x1160},   {0x17B4, 0x17B5},   {0x180B, 0x180F},   {0x200B, 0x200F},
        {0x202A, 0x202E},   {0x2060, 0x2064},   {0x2066, 0x206F},   {0x3164, 0x3164},
        {0xFE00, 0xFE0F},   {0xFEFF, 0xFEFF},   {0xFFA0, 0xFFA0},   {0x1BCA0, 0x1BCA3},
        {0x1D173, 0x1D17A}, {0xE0001, 0xE0001}, {0xE0020, 0xE007F}, {0xE0100, 0xE01EF}};
    return ranges_have(INVISIBLE, sizeof INVISIBLE / sizeof *INVISIBLE, code);
}

bool loose_is_optional_mark(uint32_t code) {
    static const struct code_range BLOCKS[] = {{0x300, 0x36F},  {0x591, 0x5C7}, {0x610, 0x61A},
                                               {0x64B, 0x65F},  {0x670, 0x670}, {0x6D6, 0x6ED},
                                               {0xFB1E, 0xFB1E}};
    return ranges_have(BLOCKS, sizeof BLOCKS / sizeof *BLOCKS, code) && unicode_is_mark(code);
}

static uint32_t plain_form(uint32_t code) {
    /* clang-format off */
    switch (code) {
    case 0xD8:  return 'O';
    case 0xF8:  return 'o';
    case 0x110: return 'D';
    case 0x111: return 'd';
    case 0x126: return 'H';
    case 0x127: return 'h';
    case 0x141: return 'L';
    case 0x142: return 'l';
    case 0x2212: return '-';
    default:    break;
    }
    /* clang-format on */
    return code < 0x2010 || code > 0x201F ? code
           : code <= 0x2015               ? '-'
           : code >= 0x201C               ? '"'
           : code >= 0x2018               ? '\''
                                          : code;
}

struct loose_form loose_form_of(uint32_t code) {
    struct loose_form form;
    utf8proc_int32_t parts[LONGEST_LOOSE_FORM];
    int unused = 0;
    utf8proc_ssize_t count =
        code < 0xA0 || code >= 0x110000
            ? 0
            : utf8proc_decompose_char((utf8proc_int32_t)code, parts, LONGEST_LOOSE_FORM,
                                      UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT, &unused);
    if (count < 1 || count > LONGEST_LOOSE_FORM) {
        parts[0] = (utf8proc_int32_t)code;
        count = 1;
    }
    form.count = 0;
    for (utf8proc_ssize_t i = 0; i < count; i++)
        if (!is_invisible((uint32_t)parts[i]))
            form.codes[form.count++] = plain_form((uint32_t)parts[i]);
    return form;
}

bool loose_is_ignorable(uint32_t code) {
    if (code < 0xAD)
        return false;
    const struct loose_form form = loose_form_of(code);
    return !form.count || loose_is_optional_mark(form.codes[0]);
}

uint32_t loose_root(uint32_t code) {
    const struct loose_form form = loose_form_of(code);
    return form.count ? unicode_case_root(form.codes[0]) : code;
}
