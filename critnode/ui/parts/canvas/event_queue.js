// Events for Python. Streamlit drops values that follow each other quickly, so every event is sent again
// until Python has acknowledged its number.
class Outbox {
  constructor() {
    this.client = Math.random().toString(36).slice(2);
    this.pending = [];
    this.last = 0;
    this.attempt = 0;
  }

  push(event) {
    this.pending.push({ seq: ++this.last, event });
    this.flush();
  }

  flush() {
    clearTimeout(this.timer);
    if (!this.pending.length) return;
    this.send({ client: this.client, attempt: ++this.attempt, pending: this.pending });
    this.timer = setTimeout(() => this.flush(), 2000);
  }

  acknowledge([client, seq]) {
    if (client === this.client) this.pending = this.pending.filter((entry) => entry.seq > seq);
  }

  close() {
    clearTimeout(this.timer);
  }
}
