"""The only code that talks to HiGHS and to LEMON's min-cost flow."""
