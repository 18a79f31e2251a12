/* Stands for another addon that starts MPI before Ketwork does, and ends it after. */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

static void* library;

static void finish(void) {
  int is_finalized = 0;
  ((int (*)(int*))dlsym(library, "MPI_Finalized"))(&is_finalized);
  printf(is_finalized ? "MPI was finalized for us\n" : "MPI is still ours\n");
  if (!is_finalized) ((int (*)(void))dlsym(library, "MPI_Finalize"))();
}

void* napi_register_module_v1(void* env, void* exports) {
  (void)env;
  library = dlopen(getenv("MPI_SONAME"), RTLD_NOW | RTLD_GLOBAL);
  ((int (*)(int*, char***))dlsym(library, "MPI_Init"))(NULL, NULL);
  atexit(finish);
  return exports;
}
