/* Registers the functions of native/src/lib.rs with R. R's errors and interrupts jump, so they are raised here, where
 * no frame of Rust's is on the stack. */

#include <stdint.h>

#include <R_ext/Rdynload.h>
#include <R_ext/Utils.h>
#include <Rinternals.h>

SEXP savvy_Call_start__ffi(SEXP action, SEXP arguments);
SEXP savvy_Call_wait__ffi(SEXP call);
SEXP savvy_Call_stop__ffi(SEXP call);

/* savvy marks a failure in the lowest bit of the pointer, which then leads to a message or to a jump that it held up. */
static SEXP checked(SEXP answer) {
    if (((uintptr_t)answer & 1) == 0) {
        return answer;
    }

    SEXP failure = (SEXP)((uintptr_t)answer - 1);
    if (TYPEOF(failure) == CHARSXP) {
        Rf_errorcall(R_NilValue, "%s", CHAR(failure));
    }
    R_ContinueUnwind(failure);
}

static SEXP start_call(SEXP action, SEXP arguments) {
    return checked(savvy_Call_start__ffi(action, arguments));
}

static SEXP wait_for_call(SEXP call) {
    R_CheckUserInterrupt();
    return checked(savvy_Call_wait__ffi(call));
}

static SEXP stop_call(SEXP call) {
    return checked(savvy_Call_stop__ffi(call));
}

static const R_CallMethodDef ROUTINES[] = {
    {"start_call", (DL_FUNC)&start_call, 2},
    {"wait_for_call", (DL_FUNC)&wait_for_call, 1},
    {"stop_call", (DL_FUNC)&stop_call, 1},
    {NULL, NULL, 0},
};

void R_init_shoal(DllInfo *library) {
    R_registerRoutines(library, NULL, ROUTINES, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
