// SPDX-License-Identifier: GPL-2.0-or-later
/* The one place that reads a file and undoes what editors do to it. */
#include "input/source.h"

#include <errno.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/mem.h"

#define MAX_FILE      ((size_t)MAX_FILE_MIB << 20)
#define CHUNK	      65536
#define UTF8_BOM      "\xef\xbb\xbf"
#define DOS_END	      '\x1a'
#define ENCODING_SIZE 41

bool source_fail(const struct source *source, size_t line, const char *format, ...)
{
	char cause[1024];
	va_list args;
	size_t length;

	va_start(args, format);
	vsnprintf(cause, sizeof(cause), format, args);
	va_end(args);
	/* Causes quote the input, which must not drive the terminal. */
	length = strlen(cause);
	while (length && cause[length - 1] == '\n')
		cause[--length] = '\0';
	for (char *at = cause; *at; at++)
		if ((unsigned char)*at < ' ')
			*at = *at == '\n' ? ' ' : '?';
	if (line)
		fprintf(stderr, "ftreduce: %s:%zu: %s\n", source->name, line, cause);
	else
		fprintf(stderr, "ftreduce: %s: %s\n", source->name, cause);
	return false;
}

bool source_too_deep(const struct source *source, size_t line)
{
	return source_fail(source, line, "nested deeper than the limit of %d levels", MAX_NESTING);
}

bool source_too_many(const struct source *source, size_t line, unsigned int limit,
		     const char *things)
{
	return source_fail(source, line, "more than the limit of %u %s", limit, things);
}

size_t source_line(const struct source *source, const char *at)
{
	size_t line = 1;

	for (const char *byte = source->text; byte < at; byte++)
		line += *byte == '\n';
	return line;
}

const char *source_next_line(const char *at)
{
	at += strcspn(at, "\n");
	return *at ? at + 1 : at;
}

static bool read_bytes(struct source *source, FILE *file)
{
	size_t capacity = 0;
	struct stat status;

	if (fstat(fileno(file), &status) == 0 && status.st_size > (off_t)MAX_FILE)
		return source_too_many(source, 0, MAX_FILE_MIB, "MiB");
	do {
		source->text = ftr_grow(source->text, &capacity, source->size + CHUNK + 1, 1);
		source->size += fread(source->text + source->size, 1, CHUNK, file);
		if (ferror(file))
			return source_fail(source, 0, "%s", strerror(errno));
		if (source->size > MAX_FILE)
			return source_too_many(source, 0, MAX_FILE_MIB, "MiB");
	} while (!feof(file));
	source->text[source->size] = '\0';
	return true;
}

/* By a byte-order mark, by the NULs of a first character in ASCII, or as XML declares. */
static const char *encoding_of(const struct source *source, char declared[ENCODING_SIZE])
{
	const char *text = source->text;
	const char *word;

	if (source->size < 4)
		return "UTF-8";
	if (!memcmp(text, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (!memcmp(text, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (!memcmp(text, "\xff\xfe", 2) || (text[0] && !text[1]))
		return "UTF-16LE";
	if (!memcmp(text, "\xfe\xff", 2) || (!text[0] && text[1]))
		return "UTF-16BE";
	word = strncmp(text, "<?xml", 5) == 0 ? strstr(text, "encoding") : NULL;
	/* What got here has single bytes, even if it still says UTF-16. */
	if (word && word < text + strcspn(text, ">") &&
	    sscanf(word, "encoding = %*[\"']%40[A-Za-z0-9_.-]", declared) == 1 &&
	    !strstr(declared, "-16"))
		return declared;
	return "UTF-8";
}

/* Leaves what it could convert in `source`, and returns whether that is all. */
static bool convert(struct source *source, iconv_t converter)
{
	size_t room = 3 * source->size;
	char *text = FTR_NEW(char, room + 1);
	char *in = source->text;
	char *out = text;
	size_t left = source->size;

	iconv(converter, &in, &left, &out, &room);
	free(source->text);
	source->text = text;
	source->size = (size_t)(out - text);
	return !left;
}

/* One kind of line end, and no byte-order marks, of which joined files have several. */
static void tidy(struct source *source)
{
	const char *end = source->text + source->size;
	char *out = source->text;

	for (const char *in = source->text; in < end; in++) {
		if (*in == UTF8_BOM[0] && strncmp(in, UTF8_BOM, 3) == 0)
			in += 2;
		else if (*in != '\r')
			*out++ = *in;
		else if (in[1] != '\n')
			*out++ = '\n';
	}
	if (out > source->text && out[-1] == DOS_END)
		out--;
	*out = '\0';
	source->size = (size_t)(out - source->text);
}

static bool decode(struct source *source)
{
	char declared[ENCODING_SIZE];
	const char *encoding = encoding_of(source, declared);
	iconv_t converter = iconv_open("UTF-8", encoding);
	const char *end;
	bool whole;

	if (converter == (iconv_t)-1)
		return source_fail(source, 1, "unknown encoding '%s'", encoding);
	whole = convert(source, converter);
	iconv_close(converter);
	tidy(source);
	end = source->text + strlen(source->text);
	if (end < source->text + source->size)
		return source_fail(source, source_line(source, end),
				   "a NUL byte: this is not a text file");
	if (!whole)
		return source_fail(source, source_line(source, end),
				   "this is not valid %s; save the file as UTF-8", encoding);
	if (!source->text[strspn(source->text, " \t\n")])
		return source_fail(source, 0, "the file is empty");
	return true;
}

bool source_load(struct source *source)
{
	FILE *file;
	bool done;

	if (strcmp(source->name, "-") == 0) {
		source->name = "<stdin>";
		return read_bytes(source, stdin) && decode(source);
	}
	file = fopen(source->name, "rb");
	if (!file)
		return source_fail(source, 0, "%s%s", strerror(errno),
				   strchr(source->name, ':')
					   ? "; the generators are leaf-spine:SxL, fat-tree:K and mesh:N"
					   : "");
	done = read_bytes(source, file);
	fclose(file);
	return done && decode(source);
}
