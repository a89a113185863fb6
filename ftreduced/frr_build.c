// SPDX-License-Identifier: GPL-2.0-or-later
/* Compares the linker's build IDs. A file that has none cannot be told apart, and passes. */
#include "config.h"

#include <errno.h>
#include <link.h>
#include <stdio.h>
#include <string.h>

#include "frr_build.h"
#include "ftreduced/frr_build_ids.h"

struct search {
	bool module;
	const char *foreign;
};

static size_t padded(size_t size, size_t alignment)
{
	return (size + alignment - 1) / alignment * alignment;
}

static bool is_known(const unsigned char *id, size_t size)
{
	char text[2 * 64 + 1] = "";

	for (size_t i = 0; i < size && 2 * i + 2 < sizeof(text); i++)
		snprintf(&text[2 * i], 3, "%02x", id[i]);
	return strstr(FRR_BUILD_IDS, text) != NULL;
}

static bool has_foreign_id(const unsigned char *notes, size_t size, size_t alignment)
{
	ElfW(Nhdr) note;

	for (size_t at = 0; at + sizeof(note) <= size;) {
		const char *owner = (const char *)notes + at + sizeof(note);

		memcpy(&note, notes + at, sizeof(note));
		at = padded(at + sizeof(note) + note.n_namesz, alignment);
		if (note.n_type == NT_GNU_BUILD_ID && strcmp(owner, ELF_NOTE_GNU) == 0)
			return !is_known(notes + at, note.n_descsz);
		at = padded(at + note.n_descsz, alignment);
	}
	return false;
}

/* The program is the object without a name. */
static int inspect(struct dl_phdr_info *object, size_t size, void *arg)
{
	struct search *search = arg;
	const char *name = object->dlpi_name;

	if (name[0] ? !strstr(name, "/libfrr.so") : !search->module)
		return 0;
	for (size_t i = 0; i < object->dlpi_phnum; i++) {
		const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
		/* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives numbers */
		const unsigned char *start = (const void *)(object->dlpi_addr + segment->p_vaddr);

		if (segment->p_type == PT_NOTE &&
		    has_foreign_id(start, segment->p_memsz, segment->p_align == 8 ? 8 : 4))
			search->foreign = name[0] ? name : program_invocation_name;
	}
	return search->foreign != NULL;
}

bool ftz_frr_build_matches(const char *name, bool module)
{
	struct search search = { .module = module };

	dl_iterate_phdr(inspect, &search);
	if (search.foreign)
		fprintf(stderr,
			"%% %s is not in use: it was made for another build of FRR than %s.\n"
			"%% Install the two from the same build.\n",
			name, search.foreign);
	return !search.foreign;
}
