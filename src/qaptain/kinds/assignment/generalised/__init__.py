"""The generalised QAP, with sizes and rules between facilities, as the loop takes it."""
