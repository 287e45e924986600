/* What the Go side needs from shim.c. */
#ifndef HITSUB_SHIM_H
#define HITSUB_SHIM_H

#include "hitsub.h"
#include "host.h"

PRIVATE void shim_set_error(const char *text, size_t length);
PRIVATE int shim_call(uintptr_t callback, hitsub_progress progress, uintptr_t user_data);
PRIVATE void shim_log(uintptr_t log, const char *line, uintptr_t user_data);

#endif
