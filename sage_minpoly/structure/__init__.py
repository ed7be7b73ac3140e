"""What follows from the minimal polynomial: orders and the Frobenius form."""
