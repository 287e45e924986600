#include <stdlib.h>
#include <windows.h>

#include "host.h"

/* Unlike thread-local storage, a fiber-local slot has a destructor. It needs no library for threads. */
static DWORD last_error;

static void NTAPI discard(void *text) { free(text); }

__attribute__((constructor)) static void initialize(void) { last_error = FlsAlloc(discard); }

char *host_error(void) { return FlsGetValue(last_error); }

void host_set_error(char *text) { FlsSetValue(last_error, text); }

int host_is_fork(void) { return 0; }

int host_has_room(void) { return 1; }
