"""What a bidder faces: pools of rival bids and the law of their demand."""
