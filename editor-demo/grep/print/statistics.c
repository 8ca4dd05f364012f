#include "grep/print/writer.h"

void statistics_add(struct statistics *sum, const struct statistics *more) {
    sum->files += more->files;
    sum->matching_files += more->matching_files;
    sum->bytes_searched += more->bytes_searched;
    sum->bytes_printed += more->bytes_printed;
    sum->matching_lines += more->matching_lines;
    sum->matches += more->matches;
    sum->seconds += more->seconds;
}

void statistics_put(struct writer *writer, const struct statistics *all, double seconds) {
    if (writer->request->report == JSON) {
        json_put_summary(writer, all, seconds);
        return;
    }
    buffer_print(
        &writer->channel->bytes,
        "\n%zu matches\n%zu matched lines\n%zu files contained matches\n%zu files searched\n"
        "%zu bytes printed\n%zu bytes searched\n%.6f seconds spent searching\n%.6f seconds total\n",
        all->matches, all->matching_lines, all->matching_files, all->files, all->bytes_printed,
        all->bytes_searched, all->seconds, seconds);
}
